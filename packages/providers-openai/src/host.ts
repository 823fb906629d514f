import type { Complete } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import {
  type Adapter,
  type Decoder,
  type HttpService,
  httpProvider,
  type ProviderOptions,
  providerOptionRules,
} from "@llayer/stream-normalizer";
import { chatDecoder } from "./chat/decoder.js";
import type { Dialect } from "./chat/dialect.js";
import { encodeChat } from "./chat/encoder.js";
import { encodeResponses, responsesDecoder } from "./responses/index.js";

export interface OpenAIOptions extends ProviderOptions {
  /** The wire format. Default: Responses at OpenAI's own address and on Perplexity, and Chat Completions elsewhere. */
  readonly api?: "chat" | "responses";
}

/** All that is known about one host. */
export interface Host extends HttpService, Pick<Adapter, "toolCallIds"> {
  dialect(model: string, baseUrl: string): Dialect;
  /** Default: Chat Completions. */
  defaultApi?(baseUrl: string): OpenAIOptions["api"];
  readonly chatDecoder?: Decoder;
}

export const optionRules = { ...providerOptionRules, api: accepts.oneOf("chat", "responses") };

export function hostProvider(host: Host, options: OpenAIOptions): Complete {
  checkOptions(host.name, options, optionRules);
  const { api, ...connection } = options;
  const encode: Adapter["encode"] = (request, context) =>
    (api ?? host.defaultApi?.(context.baseUrl)) === "responses"
      ? { ...encodeResponses(request, context), decoder: responsesDecoder }
      : encodeChat(request, host.dialect(request.model, context.baseUrl), context);
  return httpProvider({ ...host, decoder: host.chatDecoder ?? chatDecoder, encode }, connection);
}
