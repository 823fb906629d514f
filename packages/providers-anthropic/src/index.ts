export { messagesAdapter } from "./adapter.js";
export { type AnthropicOptions, anthropic } from "./anthropic.js";
export { anthropicDecoder } from "./decoder.js";
