import type { Complete } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import {
  type Adapter,
  type CheckedRequest,
  type Decoder,
  type EncodeContext,
  type HttpService,
  httpProvider,
  type ProviderOptions,
  providerOptionRules,
} from "@llayer/stream-normalizer";
import { survey } from "@llayer/stream-normalizer/format";
import { chatDecoder } from "./chat/decoder.js";
import type { Dialect } from "./chat/dialect.js";
import { encodeChat } from "./chat/encoder.js";
import { chatFormat } from "./chat/format.js";
import { openaiModel } from "./models.js";
import { responsesFormat } from "./responses/format.js";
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

const clientApis = new Map<string | undefined, OpenAIOptions["api"]>([
  [chatFormat.name, "chat"],
  [responsesFormat.name, "responses"],
]);

export const optionRules = { ...providerOptionRules, api: accepts.oneOf("chat", "responses") };

export function hostProvider(host: Host, options: OpenAIOptions): Complete {
  checkOptions(host.name, options, optionRules);
  const { api, ...connection } = options;
  const apiFor = (context: EncodeContext): OpenAIOptions["api"] => api ?? host.defaultApi?.(context.baseUrl) ?? "chat";
  const decoder = host.chatDecoder ?? chatDecoder;
  const encode: Adapter["encode"] = (request, context) =>
    apiFor(context) === "responses"
      ? { ...encodeResponses(request, context), decoder: responsesDecoder }
      : encodeChat(request, host.dialect(request.model, context.baseUrl), context);

  const speaks: Adapter["speaks"] = (request, context) => {
    const wanted = clientApis.get(request.native?.format);
    if (!wanted || (wanted !== apiFor(context) && (api !== undefined || !isWorthSwitching(request, wanted, host))))
      return undefined;
    if (wanted === "responses") return { format: responsesFormat, decoder: responsesDecoder, path: "/responses" };
    const givesUsage = host.dialect(request.model, context.baseUrl).noStreamOptions;
    return { format: chatFormat, decoder, path: "/chat/completions", givesUsage };
  };
  const marks: Adapter["marks"] = (_request, context) =>
    (apiFor(context) === "responses" ? responsesFormat : chatFormat).name;
  return httpProvider({ ...host, decoder, encode, speaks, marks }, connection);
}

/** With no `api` given, a host that serves both is asked in the client's own where a translation would lose by it. */
function isWorthSwitching(request: CheckedRequest, wanted: OpenAIOptions["api"], { name }: Host): boolean {
  const { needs, stored } = survey(request);
  if (needs.length + stored.length > 0) return name === "openai" || name === "azure" || name === "openrouter";
  // OpenAI's reasoning models take less on Chat Completions than on Responses.
  return wanted === "chat" && name === "openai" && openaiModel(request.model)?.reasons === false;
}
