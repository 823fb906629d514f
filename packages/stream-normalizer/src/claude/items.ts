import type { Message, Part } from "@llayer/core";
import { partsOf } from "@llayer/core/kit";
import type { EncodeContext } from "../http/provider.js";

export type CacheTtl = "5m" | "1h";

export interface ToolResult {
  readonly type: "tool-result";
  readonly id: string;
  readonly parts: readonly Part[];
  readonly isError: boolean;
}

/** One block of a request. */
export interface Item {
  readonly role: "system" | "user" | "assistant";
  readonly part: Part | ToolResult;
  /** A prompt-cache breakpoint follows this block. */
  cache?: CacheTtl;
}

const shortTtlMs = 5 * 60_000;
const maxBreakpoints = 4;

export function ttlOf(cache: Part["cache"]): CacheTtl | undefined {
  return cache && (cache !== true && cache.ttlMs > shortTtlMs ? "1h" : "5m");
}

export function textItem(role: Item["role"], text: string): Item {
  return { role, part: { type: "text", text } };
}

/** The blocks that can be sent, in order. Blank text and unsigned reasoning would be refused. */
export function itemsOf(messages: readonly Message[]): Item[] {
  const items: Item[] = [];
  let cacheable: Item | undefined;
  for (const message of messages) {
    const parts = partsOf(message.content);
    const role = message.role === "tool" ? "user" : message.role;
    if (message.role === "tool") {
      const content = parts.filter((part) => isSendable(part, role));
      const isError = message.isError === true;
      cacheable = { role, part: { type: "tool-result", id: message.toolCallId, parts: content, isError } };
      items.push(cacheable);
    }
    for (const part of parts) {
      if (message.role !== "tool" && isSendable(part, role)) {
        const item: Item = { role, part };
        items.push(item);
        if (part.type !== "reasoning" && !(part.type === "text" && part.text === "")) cacheable = item;
      }
      // A mark on a block that cannot carry one moves to the block before it.
      if (part.cache && cacheable) cacheable.cache = ttlOf(part.cache);
    }
  }
  return items;
}

function isSendable(part: Part, role: Item["role"]): boolean {
  const data = role === "assistant" ? part.opaque?.data : undefined;
  if (part.type === "reasoning") return Boolean(data?.signature || data?.redacted);
  return part.type !== "text" || /\S/.test(part.text) || (data?.block ?? part.native?.block) !== undefined;
}

/** A failed tool's result must hold text and nothing else, so its media follow it. */
export function withPlainErrors(items: readonly Item[], context: EncodeContext): Item[] {
  return items.flatMap((item): Item[] => {
    const { role, part } = item;
    if (part.type !== "tool-result" || !part.isError) return [item];
    const texts = part.parts.filter((inner) => inner.type === "text");
    const media = part.parts.filter((inner) => inner.type !== "text");
    if (texts.length > 0 && media.length === 0) return [item];
    context.adjust("messages", "a failed tool's result must be text alone, so any media follow it");
    const parts: readonly Part[] = texts.length > 0 ? texts : [{ type: "text", text: "The tool failed." }];
    const heading = media.length > 0 ? [textItem(role, `From tool call ${part.id}:`)] : [];
    return [{ ...item, part: { ...part, parts } }, ...heading, ...media.map((inner) => ({ role, part: inner }))];
  });
}

/** For a request with no tools, where the host refuses tool blocks. */
export function withToolsAsText(items: readonly Item[]): Item[] {
  return items.flatMap((item): Item[] => {
    const { role, part, cache } = item;
    if (part.type === "tool-call") {
      return [{ ...textItem(role, `[Tool call ${part.id}: ${part.name} ${part.arguments}]`), cache }];
    }
    if (part.type !== "tool-result") return [item];
    const heading: Part = { type: "text", text: `[${part.isError ? "Error" : "Result"} of tool call ${part.id}]` };
    return [heading, ...part.parts].map((inner, at) => ({
      role,
      part: inner,
      cache: at === part.parts.length ? cache : undefined,
    }));
  });
}

/** Keeps the breakpoints within the host's rules. `items` are in the order in which the model reads them. */
export function limitBreakpoints(items: readonly Item[], longest: CacheTtl | undefined, context: EncodeContext): void {
  const marked = items.filter((item) => item.cache);
  // The first is usually a prompt that many conversations share, and the last ones cover the most.
  const surplus = longest ? marked.splice(1, marked.length - maxBreakpoints) : marked.splice(0);
  for (const item of surplus) item.cache = undefined;
  if (surplus.length > 0) {
    context.omit("cache", longest ? `only ${maxBreakpoints} breakpoints are allowed` : "the model has no prompt cache");
  }
  const upToLastLong = marked.slice(0, marked.findLastIndex((item) => item.cache === "1h") + 1);
  if (upToLastLong.every((item) => item.cache === longest)) return;
  for (const item of upToLastLong) item.cache = longest;
  context.adjust(
    "cache",
    longest === "1h" ? "a 1-hour breakpoint cannot follow a shorter one" : "the model caches for 5 minutes only",
  );
}
