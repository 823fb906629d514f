export type { CacheStats } from "./answer.js";
export { type CacheLayer, type CacheSelector, cache } from "./cache.js";
export { type MemoryCacheStoreOptions, memoryCacheStore } from "./memory-store.js";
export type { CacheOptions } from "./options.js";
export {
  type SemanticCacheLayer,
  type SemanticCacheOptions,
  type SemanticEntry,
  type SemanticIndex,
  type SemanticMatch,
  semanticCache,
} from "./semantic/index.js";
