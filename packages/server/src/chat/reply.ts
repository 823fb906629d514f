import type { Completion, FinishReason, Usage } from "@llayer/core";
import type { Failure } from "../format.js";

/** OpenAI has no word for an unknown ending, and "stop" would claim that the answer is whole. */
const finishReasons: Readonly<Record<FinishReason, string>> = {
  stop: "stop",
  length: "length",
  "tool-calls": "tool_calls",
  "content-filter": "content_filter",
  refusal: "content_filter",
  other: "other",
};

export function completionBody({ parts, text, toolCalls, finishReason, model, usage }: Completion): object {
  const calls = toolCalls.map(({ id, name, arguments: json }) => ({
    id,
    type: "function",
    function: { name, arguments: json },
  }));
  const message = {
    role: "assistant",
    content: text === "" && calls.length > 0 ? null : text,
    refusal: null,
    reasoning_content: parts.map((part) => (part.type === "reasoning" ? part.text : "")).join("") || undefined,
    tool_calls: calls.length > 0 ? calls : undefined,
  };
  return {
    id: `chatcmpl-${crypto.randomUUID().replaceAll("-", "")}`,
    object: "chat.completion",
    created: Math.floor(Date.now() / 1_000),
    model,
    choices: [{ index: 0, message, logprobs: null, finish_reason: finishReasons[finishReason] }],
    usage: usage && usageBody(usage),
  };
}

function usageBody({
  inputTokens,
  outputTokens,
  cacheReadTokens = 0,
  cacheWriteTokens,
  reasoningTokens = 0,
}: Usage): object {
  return {
    prompt_tokens: inputTokens,
    completion_tokens: outputTokens,
    total_tokens: inputTokens + outputTokens,
    prompt_tokens_details: { cached_tokens: cacheReadTokens, cache_write_tokens: cacheWriteTokens },
    completion_tokens_details: { reasoning_tokens: reasoningTokens },
  };
}

export function errorBody({ status, kind, message, code, param }: Failure): object {
  const limit = kind === "budget" ? "insufficient_quota" : "rate_limit_error";
  const type = status >= 500 ? "server_error" : status === 429 ? limit : "invalid_request_error";
  return { error: { message, type, param: param ?? null, code } };
}
