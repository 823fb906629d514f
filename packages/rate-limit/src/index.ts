export { type ConcurrencyOptions, concurrency } from "./concurrency/index.js";
export { type MemoryLimitStoreOptions, memoryLimitStore } from "./memory-store.js";
export type { Limit, RateLimitOptions } from "./options.js";
export { rateLimit } from "./rate-limit.js";
