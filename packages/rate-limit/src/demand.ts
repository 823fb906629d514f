import { type ChatRequest, estimateTokens, LlmError, type Usage } from "@llayer/core";
import { isChatRequest } from "@llayer/core/kit";
import type { Demand } from "./charges.js";

export function estimateChat(request: unknown): number {
  if (isChatRequest(request)) return estimateTokens(request);
  throw new TypeError('rateLimit: a token limit on a request that is not a chat needs the "estimate" option.');
}

export function demandOf(request: unknown, input: number): Demand {
  if (!(Number.isFinite(input) && input >= 0)) {
    throw new TypeError('rateLimit: "estimate" must give a finite number of at least 0.');
  }
  if (!isChatRequest(request) || request.purpose === "embed") return { input, output: 0 };
  if (request.purpose === "count") return { input: 0, output: 0 };
  // A negative or NaN maxTokens must not shrink the reservation or spoil the counter.
  const { maxTokens } = request;
  return {
    input,
    output: typeof maxTokens === "number" && maxTokens > 0 ? maxTokens * (request.native?.choices ?? 1) : undefined,
  };
}

/** Gives the most that an attempt at this call can use. The layers beneath may have changed its request. */
export function worstCaseOf(
  request: ChatRequest,
  { input, output }: Demand,
): (attempt: ChatRequest) => Pick<Usage, "inputTokens" | "outputTokens"> {
  if (output === undefined) {
    throw new LlmError(
      "bad-request",
      'rateLimit: a "strict" token limit needs "maxTokens". Set it on the request, or with defaults() above this layer.',
    );
  }
  const unchanged = { inputTokens: Math.ceil(input), outputTokens: output };
  return (attempt) => {
    if (attempt === request) return unchanged;
    // `input` may be the user's own count, so only what was added is estimated.
    const added = Math.max(0, estimateTokens(attempt) - estimateTokens(request));
    const demand = demandOf(attempt, unchanged.inputTokens + added);
    return { inputTokens: demand.input, outputTokens: demand.output ?? output };
  };
}
