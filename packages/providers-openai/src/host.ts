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
import { encodeChat } from "./chat/encoder.js";
import { chatFormat } from "./chat/format.js";
import { neededApi } from "./choose-api.js";
import type { Dialect } from "./dialect.js";
import { canReason } from "./models/openai.js";
import { responsesFormat } from "./responses/format.js";
import { encodeResponses, responsesDecoder } from "./responses/index.js";

export interface OpenAIOptions extends ProviderOptions {
  /**
   * The wire format. Default: Responses at OpenAI's own address and on Perplexity, and Chat Completions elsewhere. At
   * OpenAI and Azure, a request that only the other API can serve goes there.
   */
  readonly api?: "chat" | "responses";
}

/** All that is known about one host. */
export interface Host extends HttpService, Pick<Adapter, "toolCallIds" | "toolCallIdsFor"> {
  dialect(model: string, baseUrl: string): Dialect;
  /** Default: Chat Completions. */
  defaultApi?(baseUrl: string): OpenAIOptions["api"];
  /** It serves OpenAI's models on both APIs, so a request that only one can serve goes there. */
  hasBothApis?(baseUrl: string): boolean;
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
  const usualApi = ({ baseUrl }: EncodeContext): OpenAIOptions["api"] => api ?? host.defaultApi?.(baseUrl) ?? "chat";
  function apiFor(request: CheckedRequest, context: EncodeContext): OpenAIOptions["api"] {
    const isFree = api === undefined && host.hasBothApis?.(context.baseUrl);
    return clientApis.get(context.format) ?? (isFree ? neededApi(request, host.name) : undefined) ?? usualApi(context);
  }
  const decoder = host.chatDecoder ?? chatDecoder;
  const encode: Adapter["encode"] = (request, context) => {
    const dialect = host.dialect(request.model, context.baseUrl);
    return apiFor(request, context) === "responses"
      ? encodeResponses(request, context, dialect)
      : encodeChat(request, dialect, context);
  };

  const speaks: Adapter["speaks"] = (request, context) => {
    const wanted = clientApis.get(request.native?.format);
    if (!wanted) return undefined;
    const dialect = host.dialect(request.model, context.baseUrl);
    const isClientsModel = request.model === request.native?.spelling?.model;
    const ours = isClientsModel ? usualApi(context) : apiFor(request, context);
    if (wanted !== ours && (api !== undefined || !isWorthSwitching(request, wanted, host))) return undefined;
    if (!isClientsModel && wouldBeIgnored(request, dialect)) return undefined;
    if (wanted === "responses") return { format: responsesFormat, decoder: responsesDecoder, path: "/responses" };
    return { format: chatFormat, decoder, path: "/chat/completions", givesUsage: dialect.noStreamOptions };
  };
  const marks: Adapter["marks"] = (request, context) =>
    (apiFor(request, context) === "responses" ? responsesFormat : chatFormat).name;
  return httpProvider({ ...host, decoder, encode, speaks, marks }, connection);
}

/** With no `api` given, a host that serves both is asked in the client's own where a translation would lose by it. */
function isWorthSwitching(request: CheckedRequest, wanted: OpenAIOptions["api"], { name }: Host): boolean {
  const { needs, stored } = survey(request);
  if (needs.length + stored.length > 0) return name === "openai" || name === "azure" || name === "openrouter";
  // OpenAI's reasoning models take less on Chat Completions than on Responses.
  return wanted === "chat" && name === "openai" && canReason(request.model) === false;
}

/** The host would take these settings in the client's spelling, and not act on them. */
function wouldBeIgnored({ toolChoice, reasoning }: CheckedRequest, dialect: Dialect): boolean {
  if (dialect.noNamedChoice && typeof toolChoice === "object") return true;
  return dialect.reasoningStyle === "template" && reasoning?.effort !== undefined;
}
