import { listingOf } from "./catalogue.js";
import type { Price } from "./prices.js";
import { priceAt, type RateCard, tariffNow } from "./rate-card.js";

export interface ModelInfo {
  /** US dollars a million tokens, now, below any long-context tier. Absent where unknown. */
  readonly price?: Required<Price>;
  /** In tokens. Absent where unknown. */
  readonly contextWindow?: number;
}

/**
 * What the catalogue knows of a model, or undefined. `provider` is the model's maker unless it is given.
 *
 * @example
 * const window = (await modelInfo("gpt-4o-mini"))?.contextWindow;
 */
export async function modelInfo(model: string, provider?: string): Promise<ModelInfo | undefined> {
  if (typeof model !== "string" || (provider !== undefined && typeof provider !== "string")) {
    throw new TypeError('modelInfo takes names, as in modelInfo("gpt-4o-mini", "openai").');
  }
  const { card, contextWindow } = await listingOf(provider, model);
  if (!card && contextWindow === undefined) return undefined;
  return { ...(card && { price: basePrice(card) }), ...(contextWindow !== undefined && { contextWindow }) };
}

function basePrice(card: RateCard): Required<Price> {
  const tariff = tariffNow(card);
  return {
    input: priceAt(tariff.input, 0),
    output: priceAt(tariff.output, 0),
    cacheRead: priceAt(tariff.cacheRead, 0),
    cacheWrite: priceAt(tariff.cacheWrite, 0),
    cacheWrite1h: priceAt(tariff.cacheWrite1h, 0),
  };
}
