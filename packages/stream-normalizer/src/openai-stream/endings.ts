import { classify, type FinishReason, isLlmError, type Usage } from "@llayer/core";

/** OpenAI has no word for an unknown ending, and "stop" would claim that the answer is whole. */
export const finishReasons: Readonly<Record<FinishReason, string>> = {
  stop: "stop",
  length: "length",
  "tool-calls": "tool_calls",
  "content-filter": "content_filter",
  refusal: "content_filter",
  other: "other",
};

export function usageBody(usage: Usage): object {
  return {
    prompt_tokens: usage.inputTokens,
    completion_tokens: usage.outputTokens,
    total_tokens: usage.inputTokens + usage.outputTokens,
    prompt_tokens_details: { cached_tokens: usage.cacheReadTokens ?? 0, cache_write_tokens: usage.cacheWriteTokens },
    completion_tokens_details: { reasoning_tokens: usage.reasoningTokens ?? 0 },
  };
}

const errorTypes: Readonly<Record<string, string>> = {
  "rate-limit": "rate_limit_error",
  throttled: "rate_limit_error",
  quota: "insufficient_quota",
  budget: "insufficient_quota",
  auth: "authentication_error",
  "not-found": "invalid_request_error",
  "context-length": "invalid_request_error",
  "bad-request": "invalid_request_error",
  "content-filter": "invalid_request_error",
  blocked: "invalid_request_error",
};

/** Where OpenAI has a code that clients act on. Any other code is the error's kind. */
const errorCodes: Readonly<Record<string, string>> = {
  "rate-limit": "rate_limit_exceeded",
  quota: "insufficient_quota",
  "not-found": "model_not_found",
  "context-length": "context_length_exceeded",
};

export function errorBody(error: unknown): object {
  const { kind } = classify(error);
  // Only an LlmError is known to hold no key or prompt.
  const message = isLlmError(error) ? error.message : "The reply failed before its end.";
  const code = errorCodes[kind] ?? kind.replaceAll("-", "_");
  return { error: { message, type: errorTypes[kind] ?? "server_error", param: null, code } };
}
