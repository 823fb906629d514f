export { type ProviderOptions, providerOptionRules } from "./http/connection.js";
export { type Endpoint, httpEndpoint } from "./http/endpoint.js";
export type { HttpRequest, HttpService, Outgoing } from "./http/post.js";
export {
  type Adapter,
  type CheckedRequest,
  type EncodeContext,
  httpProvider,
  type NativeRoute,
} from "./http/provider.js";
export { toOpenAICompletion } from "./openai-stream/to-openai-completion.js";
export { type OpenAIStreamOptions, toOpenAIStream } from "./openai-stream/to-openai-stream.js";
export type { Decoder, Framer, PartKey, ReplyReader, ReplyWriter } from "./reply/decoder.js";
export { asList, asNumber, asRecord, asString } from "./reply/fields.js";
export { limits } from "./reply/limits.js";
export { normalize } from "./reply/normalize.js";
export type { Source } from "./reply/source.js";
export { withinCeiling } from "./request/ceiling.js";
export { nearestEffort } from "./request/effort.js";
export type { ToolCallIds } from "./request/history.js";
export { type Media, readMedia } from "./request/media.js";
