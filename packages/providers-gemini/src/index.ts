export { geminiDecoder } from "./decoder.js";
export { geminiEmbeddings } from "./embeddings.js";
export { type GeminiOptions, gemini, geminiAdapter } from "./gemini.js";
