import type { Message, Part } from "@llayer/core";
import { isRecord, partsOf } from "@llayer/core/kit";
import { asList, asRecord } from "@llayer/stream-normalizer";
import {
  contentOf,
  type Fields,
  isPlainText,
  isSeal,
  readSeal,
  refuse,
  unseal,
} from "@llayer/stream-normalizer/format";
import { readBlock, readCache, writeBlocks, writeCache } from "./blocks.js";
import { marks } from "./marks.js";

/** A string is short for one text block. */
export function readContent(given: unknown, isAsked: boolean): { content: Message["content"]; spelling: Fields } {
  if (typeof given === "string") return { content: given, spelling: {} };
  return { content: contentOf(asList(given).map((block) => readBlock(block, isAsked))), spelling: { isList: true } };
}

export function writeContent({ content, native }: Message): unknown {
  const { isList } = marks.spelling({ native });
  const [only] = partsOf(content);
  if (!isList && only && partsOf(content).length === 1 && isPlainText(only)) return only.text;
  return writeBlocks(partsOf(content));
}

/** A user's turn is one message for each tool result, and one for each run of other blocks. */
export function readTurn(turn: unknown, at: number, previous: Message | undefined): Message[] {
  if (!isRecord(turn)) refuse(`messages[${at}]`, "is not valid: expected an object");
  const { role, content } = turn;
  if (role !== "user" && role !== "assistant" && role !== "system") {
    refuse(`messages[${at}].role`, 'is not valid: expected "user", "assistant" or "system"');
  }
  if (typeof content !== "string" && !Array.isArray(content)) {
    refuse(`messages[${at}].content`, "is not valid: expected a string or a list of blocks");
  }
  const rest = marks.split(turn, { taken: ["role", "content"], label: "messages" }).native;
  const messages = role === "user" ? userMessages(content) : [otherMessage(role, content, at)];
  return messages.map((message, index) => {
    const joins = index > 0;
    const isUsual = joins === joinsUnasked(index > 0 ? messages[index - 1] : previous, message);
    const spelling = { joins: isUsual ? undefined : joins, turn: joins ? undefined : rest?.spelling };
    const fields = joins || !rest?.fields ? undefined : { turn: rest.fields };
    return marks.add(message, { spelling, fields, hints: joins ? undefined : rest?.hints });
  });
}

/** Results, and the user's words after them, are one turn. */
function joinsUnasked(previous: Message | undefined, message: Message): boolean {
  return previous?.role === "tool" && (message.role === "tool" || message.role === "user");
}

function otherMessage(role: "assistant" | "system", given: unknown, at: number): Message {
  const blocks = asList(given);
  if (role === "assistant" && blocks.some((block) => sealIn(block) !== undefined)) return sealedTurn(blocks, at);
  if (role === "assistant" && blocks.some(isSummary)) {
    const content = blocks.map((block) => (isSummary(block) ? summaryOf(block) : readBlock(block, false)));
    return { role, content };
  }
  const { content, spelling } = readContent(given, role === "system");
  return marks.add<Message>({ role, content }, { spelling: { ...spelling, isTurn: role === "system" || undefined } });
}

function isSummary(block: unknown): block is Fields & { content: string } {
  return isRecord(block) && block.type === "compaction" && typeof block.content === "string";
}

/** It stands for all that went before it, so any target must read it. */
function summaryOf(block: Fields & { content: string }): Part {
  const mark = marks.split(block, { taken: ["type", "content"], spelling: { isCompaction: true } });
  return { type: "text", text: block.content, ...mark };
}

function sealIn(block: unknown): { seal: string; key: string } | undefined {
  const fields = asRecord(block);
  const key = fields.type === "thinking" ? "signature" : fields.type === "redacted_thinking" ? "data" : "";
  const seal = fields[key];
  return isSeal(seal) ? { seal, key } : undefined;
}

/** A turn that a target of another format wrote, as that target gave it. */
function sealedTurn(blocks: readonly unknown[], at: number): Message {
  const entries = blocks.flatMap((block, index) => {
    const found = sealIn(block);
    return found ? readSeal(found.seal, `messages[${at}].content[${index}].${found.key}`) : [];
  });
  const shown = blocks.flatMap((block): Part[] => {
    const { native, ...part } = readBlock(block, false);
    return "text" in part && part.text === "" ? [] : [part];
  });
  return { role: "assistant", content: contentOf(unseal(shown, entries)) };
}

function userMessages(given: unknown): Message[] {
  const runs: (Fields | unknown[])[] = [];
  for (const block of asList(given)) {
    const last = runs.at(-1);
    if (isResult(block)) runs.push(block);
    else if (Array.isArray(last)) last.push(block);
    else runs.push([block]);
  }
  return (runs.length > 0 ? runs : [given]).map((run) => {
    if (isResult(run)) return toolMessage(run);
    const { content, spelling } = readContent(run, true);
    return marks.add<Message>({ role: "user", content }, { spelling });
  });
}

function isResult(block: unknown): block is Fields & { tool_use_id: string } {
  if (!isRecord(block) || block.type !== "tool_result" || typeof block.tool_use_id !== "string") return false;
  return block.content == null || typeof block.content === "string" || Array.isArray(block.content);
}

function toolMessage(block: Fields & { tool_use_id: string }): Message {
  const { content, spelling } =
    block.content == null ? { content: "", spelling: { isAbsent: true } } : readContent(block.content, true);
  const { cache, spelling: cacheSpelling } = readCache(block.cache_control);
  const isError = block.is_error === true;
  const taken = [
    "type",
    "tool_use_id",
    block.content === null ? "" : "content",
    isError ? "is_error" : "",
    cache ? "cache_control" : "",
  ];
  const inner = partsOf(content).at(-1);
  const where = cache && { cacheOnResult: true, innerCache: inner?.cache, ...cacheSpelling };
  const { native } = marks.split(block, { taken, label: "tool_result", spelling: { ...spelling, ...where } });
  return {
    role: "tool",
    toolCallId: block.tool_use_id,
    content: cache ? withCacheOnLast(content, cache) : content,
    ...(isError && { isError }),
    ...(native && { native: native.fields ? { ...native, fields: { result: native.fields } } : native }),
  };
}

export function withCacheOnLast(content: Message["content"], cache: Part["cache"]): readonly Part[] {
  const parts = partsOf(content);
  return [...parts.slice(0, -1), { ...(parts.at(-1) ?? { type: "text", text: "" }), cache }];
}

function resultBlock(message: Message & { role: "tool" }): Fields {
  const { cacheOnResult, innerCache, cacheControl, isAbsent, also } = marks.spelling(message);
  const cache = cacheOnResult ? partsOf(message.content).at(-1)?.cache : undefined;
  // As it was read, by `toolMessage`.
  const inner = cache ? withCacheOnLast(message.content, innerCache as Part["cache"]) : message.content;
  const content = writeContent({ ...message, content: inner });
  return {
    ...asRecord(also),
    ...asRecord(marks.of(message)?.fields?.result),
    type: "tool_result",
    tool_use_id: message.toolCallId,
    ...(!(isAbsent && (content === "" || (Array.isArray(content) && content.length === 0))) && { content }),
    ...(message.isError && { is_error: true }),
    ...(cache && { cache_control: writeCache(cache, cacheControl) }),
  };
}

/** Every message but those of the `system` field. */
export function writeTurns(messages: readonly Message[]): Fields[] {
  const turns: { role: string; content: unknown }[] = [];
  for (const [at, message] of messages.entries()) {
    const { joins = joinsUnasked(messages[at - 1], message), turn } = marks.spelling(message);
    const role = message.role === "tool" ? "user" : message.role;
    const last = turns.at(-1);
    if (joins && last?.role === role && Array.isArray(last.content)) {
      last.content.push(...(message.role === "tool" ? [resultBlock(message)] : writeBlocks(partsOf(message.content))));
      continue;
    }
    const content = message.role === "tool" ? [resultBlock(message)] : writeContent(message);
    turns.push({ ...asRecord(asRecord(turn).also), ...asRecord(marks.of(message)?.fields?.turn), role, content });
  }
  return turns;
}
