import type { Completion } from "@llayer/core";
import { asList } from "@llayer/stream-normalizer";
import { type Fields, merge, type ReplyContent, splitReply, writeEnvelope } from "@llayer/stream-normalizer/format";
import { readBlock, writeBlocks } from "./blocks.js";
import { formatName } from "./marks.js";
import { stopOf } from "./translate.js";

const envelope = ["id", "type", "role", "model", "stop_reason", "stop_sequence", "usage", "container"];

export function readReply(body: Fields): ReplyContent {
  const isRead = Array.isArray(body.content);
  return {
    parts: asList(body.content).map((block) => readBlock(block, false)),
    native: splitReply(formatName, body, envelope, isRead ? ["content"] : undefined),
  };
}

export function writeReply(result: Completion): Fields {
  const { body, hasOtherEnding } = writeEnvelope(result, "model");
  if (result.native?.unread) return body;
  return merge(body, hasOtherEnding && stopOf(result), { content: writeBlocks(result.parts) });
}
