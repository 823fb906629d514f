import type { Completion, FinishReason, ToolCall, Usage } from "@llayer/core";
import {
  emptySeal,
  type Failure,
  newId,
  noUsage,
  parseIfJson,
  proseOf,
  sealOf,
} from "@llayer/stream-normalizer/format";

/** The format has no word for an unknown ending, and "end_turn" would claim that the answer is whole. */
const stopReasons: Readonly<Record<FinishReason, string>> = {
  stop: "end_turn",
  length: "max_tokens",
  "tool-calls": "tool_use",
  "content-filter": "refusal",
  refusal: "refusal",
  other: "other",
};

const errorTypes: Readonly<Record<number, string>> = {
  401: "authentication_error",
  403: "permission_error",
  404: "not_found_error",
  413: "request_too_large",
  429: "rate_limit_error",
  503: "overloaded_error",
  504: "timeout_error",
};

export function messageBody(result: Completion, showsReasoning: boolean): object {
  const prose = proseOf(result, showsReasoning);
  const seal = sealOf(result.parts);
  const bearer = prose.findIndex(({ kind }) => kind === "reasoning");
  const content: object[] = prose.map(({ kind, text }, index) =>
    kind === "text"
      ? { type: "text", text }
      : { type: "thinking", thinking: text, signature: (index === bearer && seal) || emptySeal },
  );
  for (const call of result.toolCalls) content.push(toolUse(call, parseIfJson(call.arguments) ?? {}));
  if (seal && bearer < 0) content.push(sealBlock(seal));
  return { ...emptyMessage(result.model), content, ...stopOf(result), usage: usageBody(result.usage) };
}

export function emptyMessage(model: string): object {
  const ending = { stop_reason: null, stop_sequence: null, stop_details: null };
  return { id: newId("msg"), type: "message", role: "assistant", model, content: [], ...ending, usage: usageBody() };
}

export function toolUse({ id, name }: ToolCall, input: unknown): object {
  return { type: "tool_use", id, name, input };
}

export function sealBlock(seal: string): object {
  return { type: "redacted_thinking", data: seal };
}

export function stopOf({ finishReason, rawFinishReason, providerData }: Completion): object {
  const isExact = rawFinishReason === "stop_sequence" || rawFinishReason === "model_context_window_exceeded";
  return {
    stop_reason: isExact && ["stop", "length"].includes(finishReason) ? rawFinishReason : stopReasons[finishReason],
    stop_sequence: providerData?.stopSequence ?? null,
    stop_details: providerData?.stopDetails ?? null,
  };
}

/** Here, input leaves out what was read from the cache or written to it. */
export function usageBody(usage: Usage = noUsage): object {
  const { cacheReadTokens: read = 0, cacheWriteTokens: written = 0, cacheWrite1hTokens: forAnHour = 0 } = usage;
  return {
    input_tokens: Math.max(0, usage.inputTokens - read - written),
    cache_read_input_tokens: read,
    cache_creation_input_tokens: written,
    cache_creation: { ephemeral_5m_input_tokens: written - forAnHour, ephemeral_1h_input_tokens: forAnHour },
    output_tokens: usage.outputTokens,
    output_tokens_details: usage.reasoningTokens ? { thinking_tokens: usage.reasoningTokens } : undefined,
  };
}

export function errorBody({ status, kind, message }: Failure): object {
  const type = errorTypes[status] ?? (status >= 500 ? "api_error" : "invalid_request_error");
  // Clients of this API know an overflow by these words, and a spent budget by this code.
  const lacksWords = kind === "context-length" && !message.includes("prompt is too long");
  const details = kind === "budget" ? { error_code: "enforced_spend_limit_reached" } : undefined;
  return { type: "error", error: { type, message: lacksWords ? `prompt is too long: ${message}` : message, details } };
}
