import type { ChatRequest, Message } from "@llayer/core";
import { accepts, checkOptions, partsOf } from "@llayer/core/kit";

export interface CachePrefixOptions {
  /** How many leading messages stay the same from call to call. Default: the leading system messages. */
  readonly messages?: number;
  /** How long the provider should keep the prefix, in milliseconds. Default: the provider's own time. */
  readonly ttlMs?: number;
}

export function markCached(message: Message, ttlMs?: number): Message {
  const parts = partsOf(message.content);
  const cache = ttlMs === undefined ? true : { ttlMs };
  return { ...message, content: parts.map((part, at) => (at === parts.length - 1 ? { ...part, cache } : part)) };
}

/**
 * Marks the end of a request's stable prefix, so that a provider which needs telling caches it.
 *
 * @example
 * await complete(cachePrefix({ messages }));
 */
export function cachePrefix(request: ChatRequest, options: CachePrefixOptions = {}): ChatRequest {
  const { messages } = request;
  checkOptions("cachePrefix", options, { messages: accepts.integer(0, messages.length), ttlMs: accepts.duration(1) });
  const firstTurn = messages.findIndex((message) => message.role !== "system");
  const last = (options.messages ?? (firstTurn < 0 ? messages.length : firstTurn)) - 1;
  return { ...request, messages: messages.map((each, at) => (at === last ? markCached(each, options.ttlMs) : each)) };
}
