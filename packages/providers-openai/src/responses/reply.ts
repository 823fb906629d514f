import type { Completion } from "@llayer/core";
import { asList } from "@llayer/stream-normalizer";
import {
  callIds,
  type Fields,
  merge,
  only,
  type ReplyContent,
  splitReply,
  writeEnvelope,
} from "@llayer/stream-normalizer/format";
import { formatName } from "./marks.js";
import { readOutputItem } from "./read-items.js";
import { endingOf } from "./translate.js";
import { writeOutputItems } from "./write-items.js";

/** A response repeats its request's settings, which are not the model's words. */
const envelope = [
  ...["id", "object", "status", "model", "usage", "incomplete_details", "service_tier", "billing"],
  ...["instructions", "prompt", "tools", "tool_choice", "text", "reasoning", "metadata", "user", "safety_identifier"],
  ...["previous_response_id", "conversation", "prompt_cache_key", "prompt_cache_retention", "truncation"],
];

export function readReply(body: Fields): ReplyContent {
  const idOf = callIds();
  const parts = asList(body.output).flatMap((item) => readOutputItem(item, idOf));
  const repeatsText = typeof body.output_text === "string" && body.output_text !== "";
  const taken = [parts.length > 0 ? "output" : "", repeatsText ? "output_text" : ""];
  const native = splitReply(formatName, body, envelope, "output" in body ? taken : undefined);
  return { parts, native: repeatsText ? { ...native, spelling: { repeatsText } } : native };
}

export function writeReply(result: Completion): Fields {
  const { body, hasOtherEnding } = writeEnvelope(result, "model");
  if (result.native?.unread) return body;
  const output = writeOutputItems(result.parts, true);
  return merge(body, hasOtherEnding && only(endingOf(result), ["status", "incomplete_details"]), {
    output: output.length === 0 && "output" in body ? undefined : output,
    output_text: result.native?.spelling?.repeatsText ? result.text : undefined,
  });
}
