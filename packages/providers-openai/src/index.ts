export { type AzureOptions, azure } from "./azure.js";
export { chatDecoder } from "./chat/decoder.js";
export { type CompatibleOptions, compatible } from "./compatible.js";
export { openaiEmbeddings } from "./embeddings.js";
export type { OpenAIOptions } from "./host.js";
export { type Moderation, type ModerationRequest, type ModerationResult, openaiModeration } from "./moderation.js";
export { openai } from "./openai.js";
export {
  deepseek,
  groq,
  llamacpp,
  mistral,
  ollama,
  openrouter,
  perplexity,
  snowflake,
  together,
  vllm,
  xai,
} from "./presets.js";
export { responsesDecoder } from "./responses/index.js";
