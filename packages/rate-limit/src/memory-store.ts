import type { LimitStore, SlotStore } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { memorySlots } from "./concurrency/index.js";
import { defaultMaxKeys, memoryCounters } from "./memory-counters.js";

export interface MemoryLimitStoreOptions {
  /** The most live counters for each name. At that size a new key is refused. Default: 100,000. */
  readonly maxKeys?: number;
}

/**
 * A store for `rateLimit` and `concurrency` in this process's memory, for layers that share state by name.
 *
 * @example
 * const limited = rateLimit({ limits: [{ requests: 100, per: "minute" }], name: "chat", store: memoryLimitStore() });
 */
export function memoryLimitStore(options: MemoryLimitStoreOptions = {}): LimitStore & SlotStore {
  checkOptions("memoryLimitStore", options, { maxKeys: accepts.integer(1) });
  const { maxKeys = defaultMaxKeys } = options;
  return { ...memoryCounters(maxKeys), ...memorySlots({ maxKeys }) };
}
