// OpenTelemetry's GenAI conventions are still in development, so every name is in this file.
import { isChatRequest, isCompletion, isRecord, modelOf } from "@llayer/core/kit";
import type { Attributes } from "@opentelemetry/api";
import type { CallRecord } from "./record.js";
import { tokenFields } from "./spend.js";

export const scopeName = "@llayer/observability";
export const secondsBuckets: readonly number[] = Array.from({ length: 14 }, (_, step) => 0.01 * 2 ** step);

export const tokenNames = {
  inputTokens: "input_tokens",
  outputTokens: "output_tokens",
  cacheReadTokens: "cache_read.input_tokens",
  cacheWriteTokens: "cache_write.input_tokens",
  reasoningTokens: "reasoning.output_tokens",
} as const;

export const metricNames = {
  duration: "gen_ai.client.inference.duration",
  firstChunk: "gen_ai.client.inference.time_to_first_chunk",
  usage: "gen_ai.client.inference.usage.",
  perCall: "gen_ai.client.inference.operation.",
  embeddingsDuration: "gen_ai.client.embeddings.duration",
  embeddingsInput: "gen_ai.client.embeddings.operation.input_tokens",
  cost: "llayer.cost",
} as const;

export const unknownModality: Attributes = { "gen_ai.token.modality": "unknown" };

const providerNames = new Map([
  ["gemini", "gcp.gemini"],
  ["vertex", "gcp.vertex_ai"],
  ["vertex", "gcp.vertex_ai"],
  ["bedrock", "aws.bedrock"],
  ["azure", "azure.ai.openai"],
  ["mistral", "mistral_ai"],
  ["xai", "x_ai"],
]);

export const embeddings = "embeddings";

/** The operation of a request that the options do not name: under `wrapFetch`, one layer sees both kinds. */
export function operationOf(request: unknown): string {
  const isEmbedding = isChatRequest(request)
    ? request.purpose === "embed"
    : isRecord(request) && isTexts(request.input);
  return isEmbedding ? embeddings : "chat";
}

function isTexts(input: unknown): boolean {
  return Array.isArray(input) && input.every((each) => typeof each === "string");
}

export function callAttributes(operation: string, record: Partial<CallRecord>): Attributes {
  const { provider = "unknown", requestedModel, model, outcome, errorKind } = record;
  const attributes: Attributes = {
    "gen_ai.operation.name": operation,
    "gen_ai.provider.name": providerNames.get(provider) ?? provider,
  };
  if (requestedModel) attributes["gen_ai.request.model"] = requestedModel;
  if (model && outcome === "ok") attributes["gen_ai.response.model"] = model;
  if (outcome && outcome !== "ok") attributes["error.type"] = errorKind ?? outcome;
  return attributes;
}

export function requestAttributes(request: unknown, streamed: boolean): Attributes {
  const chat = isChatRequest(request) ? request : undefined;
  return {
    "gen_ai.request.model": modelOf(request),
    "gen_ai.request.stream": streamed,
    "gen_ai.request.max_tokens": chat?.maxTokens,
    "gen_ai.request.temperature": chat?.temperature,
    "gen_ai.request.top_p": chat?.topP,
    "gen_ai.request.seed": chat?.seed,
    "gen_ai.request.reasoning.level": chat?.reasoning?.effort,
    "gen_ai.output.type": chat?.responseFormat?.type,
  };
}

export function resultAttributes(operation: string, record: CallRecord, result: unknown): Attributes {
  const { firstTokenMs, usage, outcome } = record;
  const finishReason = outcome === "ok" || operation === embeddings ? record.finishReason : "error";
  return {
    ...Object.fromEntries(tokenFields.map((field) => [`gen_ai.usage.${tokenNames[field]}`, usage?.[field]])),
    "gen_ai.response.id": isCompletion(result) ? result.id : undefined,
    "gen_ai.response.finish_reasons": finishReason ? [finishReason] : undefined,
    "gen_ai.response.time_to_first_chunk": firstTokenMs === undefined ? undefined : firstTokenMs / 1000,
    "gen_ai.prompt.name": record.prompt,
    "gen_ai.prompt.version": record.promptVersion,
    "llayer.prompt.version": record.promptVersion,
    "llayer.cost_usd": record.costUsd,
    "llayer.attempts": record.attempts,
    "llayer.cached": record.cached,
  };
}
