export { type Chunk, type ChunkOptions, chunk } from "./chunk/index.js";
export type { ConversationOwner } from "./conversation/archive.js";
export { type ConversationLayer, type ConversationOptions, conversation } from "./conversation/conversation.js";
export { type MemoryConversationStoreOptions, memoryConversationStore } from "./conversation/memory-store.js";
export { type CountTokensOptions, countTokens } from "./count/index.js";
export { type FitContextOptions, fitContext } from "./fit/fit-context.js";
export type { Summarize } from "./summary.js";
