export type { SemanticCacheOptions, SemanticEntry, SemanticIndex, SemanticMatch } from "./options.js";
export { type SemanticCacheLayer, semanticCache } from "./semantic-cache.js";
