export type { AnyLayer, Call, Complete, Layer, Note } from "./call.js";
export type {
  ChatRequest,
  Completion,
  FinishReason,
  JsonSchema,
  MediaPart,
  Message,
  Part,
  ReasoningPart,
  StreamEvent,
  TextPart,
  Tool,
  ToolCall,
  Usage,
} from "./chat.js";
export { type CompletionFields, completion } from "./completion.js";
export { compose } from "./compose.js";
export { defaults, type RequestDefaults } from "./defaults.js";
export type { Embed, Embeddings, EmbedRequest } from "./embedding.js";
export { classify } from "./errors/classify.js";
export type { Classification } from "./errors/failure.js";
export type { ErrorKind } from "./errors/kinds.js";
export { type ErrorDetails, isLlmError, LlmError } from "./errors/llm-error.js";
export { defineLayer, type Explanation, explain } from "./explain.js";
export type { Native } from "./native.js";
export type { By, Period } from "./scope.js";
export type * from "./stores/breakers.js";
export type * from "./stores/budgets.js";
export type * from "./stores/cache.js";
export type * from "./stores/conversations.js";
export type * from "./stores/facts.js";
export type * from "./stores/feedback.js";
export type * from "./stores/flags.js";
export type * from "./stores/limits.js";
export type * from "./stores/slots.js";
export type { Stored, StoreFailurePolicy } from "./stores/store.js";
export { type Reply, stream } from "./stream.js";
export { fromText, toText } from "./text.js";
export { estimateTokens } from "./tokens.js";
export { decorate, wrap } from "./wrap.js";
