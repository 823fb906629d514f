import { type ChatRequest, estimateTokens } from "@llayer/core";
import { accepts, checkOptions, isChatRequest } from "@llayer/core/kit";
import { type Prices, priceBook, usdOf } from "./prices.js";

export interface EstimateOptions {
  /** Who will serve the request, such as "bedrock". Default: the model's maker. */
  readonly provider?: string;
  /** US dollars a million tokens, by model. They override the catalogue. Default: none. */
  readonly prices?: Prices;
  /** The size of the prompt, such as `countTokens` gives. Default: core's `estimateTokens`. */
  readonly inputTokens?: number;
  /** The size of the reply. Default: the request's `maxTokens`, or else 1,000. */
  readonly outputTokens?: number;
}

export interface CostEstimate {
  /** US dollars, with no use of the provider's prompt cache. Absent means unknown, not free. */
  readonly usd?: number;
  readonly inputTokens: number;
  readonly outputTokens: number;
}

/**
 * What a request would cost, without making it.
 *
 * @example
 * const { usd } = await estimateCost({ model: "gpt-4o-mini", messages, maxTokens: 500 });
 */
export async function estimateCost(request: ChatRequest, options: EstimateOptions = {}): Promise<CostEstimate> {
  checkOptions("estimateCost", options, {
    provider: accepts.text,
    prices: accepts.object,
    inputTokens: accepts.integer(0),
    outputTokens: accepts.integer(0),
  });
  if (!isChatRequest(request)) throw new TypeError('estimateCost: the request must have a list of "messages".');
  const { inputTokens = estimateTokens(request), outputTokens = request.maxTokens ?? 1_000 } = options;
  const usage = { inputTokens, outputTokens };
  const card = await priceBook(options.prices, "estimateCost").cardFor(options.provider, request.model);
  return card ? { usd: usdOf(card, usage), ...usage } : usage;
}
