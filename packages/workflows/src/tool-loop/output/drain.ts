import { abortable } from "@llayer/core/kit";
import { bytesOf } from "./images.js";

export const maxBytes = 20 * 2 ** 20;
const maxItems = 100_000;

export type Source = AsyncIterable<unknown> | Iterable<unknown>;

/** Streams give pieces of one text or file, where a generator gives separate items. */
export function isStream(value: object): boolean {
  return "getReader" in value || "pipe" in value;
}

/** An SDK's page of results can be iterated too, but it has data of its own, and reading on would fetch every page. */
export function isSource(value: unknown): value is Source {
  if (typeof value !== "object" || value === null) return false;
  const isIterator = "next" in value && typeof value.next === "function";
  if (Symbol.asyncIterator in value) return isIterator || isStream(value) || Object.keys(value).length === 0;
  return isIterator && Symbol.iterator in value;
}

/** Reads a source to its end, with what a generator returns, or to a limit. A generator does no work until it is read. */
export async function drain(
  source: Source,
  signal: AbortSignal | undefined,
): Promise<{ items: unknown[]; isCut: boolean }> {
  const iterator = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const items: unknown[] = [];
  let size = 0;
  try {
    while (size <= maxBytes && items.length < maxItems) {
      const { done, value } = await abortable(iterator.next(), signal);
      if (!done || value !== undefined) items.push(value);
      if (done) return { items, isCut: false };
      size += typeof value === "string" ? value.length : (bytesOf(value)?.length ?? 0);
    }
    return { items, isCut: true };
  } finally {
    // Not awaited: a source that is stuck in `next` would never answer.
    void (async () => iterator.return?.())().catch(() => {});
  }
}
