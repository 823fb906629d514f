import type { CacheStore, Call, ChatRequest } from "@llayer/core";
import { accepts, checkOptions, requireName, storeWith } from "@llayer/core/kit";
import { type MemoryCacheStoreOptions, memoryRules } from "./memory-store.js";

export interface CacheOptions<Req = ChatRequest> extends MemoryCacheStoreOptions {
  /** Milliseconds for which an answer is reused. Default: 3,600,000, an hour. */
  readonly ttlMs?: number;
  /** Milliseconds after `ttlMs` for which an answer may stand in for a provider that is failing. Default: 0. */
  readonly staleMs?: number;
  /** Plain JSON that identifies a request, or `undefined` to go round the cache. Default: the whole request. */
  readonly key?: (request: Req, call: Call | undefined) => unknown;
  /** All who use this name and store share their answers, so a named cache wraps one function. Default: none. */
  readonly name?: string;
  /** Where answers are kept. It needs `name`. Default: this process's memory. */
  readonly store?: CacheStore;
  /** Milliseconds that a call waits for each read or write of the store. Default: 250. */
  readonly storeTimeoutMs?: number;
}

// A century: long enough to mean "for ever", and short enough for any store's clock.
const maxLifetimeMs = 100 * 365 * 86_400_000;

export function checkCacheOptions<Req>(options: CacheOptions<Req>): void {
  checkOptions("cache", options, {
    ttlMs: accepts.number(1, maxLifetimeMs),
    staleMs: accepts.number(0, maxLifetimeMs),
    key: accepts.function,
    name: accepts.text,
    store: storeWith("get", "set", "delete", "invalidate", "clear"),
    storeTimeoutMs: accepts.duration(1),
    ...memoryRules,
  });
  requireName("cache", options);
  if (options.store && (options.maxEntries !== undefined || options.maxBytes !== undefined)) {
    throw new TypeError('cache: "maxEntries" and "maxBytes" bound the default store. Set the limits on your "store".');
  }
}
