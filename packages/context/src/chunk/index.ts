export { type Chunk, type ChunkOptions, chunk } from "./chunk.js";
