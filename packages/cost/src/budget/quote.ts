import { type ChatRequest, LlmError } from "@llayer/core";
import { type RateCard, worstCaseUsd } from "../prices.js";
import { outputShape } from "./bounds.js";
import { toNanos } from "./money.js";

/** The worst case of a request, in nano-dollars, for the longest and the shortest reply that it may be held to. */
export interface Quote {
  readonly amount: number;
  readonly minAmount: number;
  readonly maxTokens: number;
  /** The longest reply that a grant pays for. */
  tokensWithin(granted: number): number;
}

// The Responses API takes no less, so its adapter raises a smaller limit to this.
const fewestTokens = 16;

export function quoteOf(request: ChatRequest, card: RateCard, inputTokens: number, defaultMaxTokens: number): Quote {
  const given = request.maxTokens ?? undefined;
  // Some hosts read a negative limit as none at all.
  if (given !== undefined && !(Number.isFinite(given) && given >= 1)) {
    throw new LlmError("bad-request", 'budget: "maxTokens" must be a number of at least 1, or be left out.');
  }
  if (!(Number.isFinite(inputTokens) && inputTokens >= 0)) {
    throw new TypeError('budget: "estimate" must give a finite number of at least 0.');
  }
  const { limit, choices } = outputShape(request.providerOptions);
  const priceOf = (tokens: number): number =>
    toNanos(worstCaseUsd(card, inputTokens, Math.max(tokens, limit, fewestTokens) * choices));
  const thinking = request.reasoning?.maxTokens ?? 0;
  const maxTokens = given ?? defaultMaxTokens + (Number.isSafeInteger(thinking) && thinking > 0 ? thinking : 0);
  const minTokens = given ?? Math.min(maxTokens, fewestTokens);
  const amount = priceOf(maxTokens);
  const minAmount = minTokens === maxTokens ? amount : priceOf(minTokens);
  return {
    amount,
    minAmount,
    maxTokens,
    // Price is convex in output tokens, so a straight line between the two ends never undercharges.
    tokensWithin: (granted) =>
      granted >= amount
        ? maxTokens
        : minTokens + Math.floor(((granted - minAmount) * (maxTokens - minTokens)) / (amount - minAmount)),
  };
}
