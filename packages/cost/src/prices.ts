import { accepts, checkOptions, isRecord } from "@llayer/core/kit";
import { listingOf } from "./catalogue.js";
import { undated } from "./model-names.js";
import { type RateCard, scaledTiers, usualFees } from "./rate-card.js";

export { type RateCard, usdOf, worstCaseUsd } from "./rate-card.js";

/** US dollars a million tokens. */
export interface Price {
  readonly input: number;
  /** Reasoning included. */
  readonly output: number;
  /** Input read from the provider's prompt cache. Default: `input`. */
  readonly cacheRead?: number;
  /** Input written to the provider's prompt cache. Default: `input`. */
  readonly cacheWrite?: number;
  /** Input written to it for an hour. Default: `cacheWrite`. */
  readonly cacheWrite1h?: number;
}

/** A price, with what a call can cost beyond its tokens at the standard tier. */
export interface FullPrice extends Price {
  /** US dollars a thousand hosted web searches. Default: 10. */
  readonly webSearch?: number;
  /** US dollars a thousand hosted file searches. Default: 2.5. */
  readonly fileSearch?: number;
  /** Multiples of the token prices, by service tier, such as `{ priority: 2, flex: 0.5 }`. Default: 1 for each. */
  readonly serviceTiers?: Readonly<Record<string, number>>;
}

/** By model name. */
export type Prices = Readonly<Record<string, FullPrice>>;

export interface PriceBook {
  /** The override for a model, or for its name without a date. */
  overrideFor(model: string | undefined): RateCard | undefined;
  /** Undefined where the price is unknown. A promise only until the catalogue has loaded. */
  cardFor(
    provider: string | undefined,
    model: string | undefined,
  ): RateCard | undefined | Promise<RateCard | undefined>;
}

/** The catalogue with `prices` laid over it. A bad price throws at once, in the name of `owner`. */
export function priceBook(prices: Prices = {}, owner = "cost"): PriceBook {
  const overrides = new Map(
    Object.entries(prices).map(([model, price]) => [model, overrideCard(`${owner}: prices["${model}"]`, price)]),
  );
  const overrideFor: PriceBook["overrideFor"] = (model) =>
    model === undefined || overrides.size === 0 ? undefined : (overrides.get(model) ?? overrides.get(undated(model)));
  return {
    overrideFor,
    cardFor(provider, model) {
      const override = overrideFor(model);
      if (override || model === undefined) return override;
      const listing = listingOf(provider, model);
      return listing instanceof Promise ? listing.then(({ card }) => card) : listing.card;
    },
  };
}

/** The card of one given price. */
export function overrideCard(owner: string, price: FullPrice): RateCard {
  const rate = accepts.number(0);
  checkOptions(owner, price, {
    input: accepts.required(rate),
    output: accepts.required(rate),
    cacheRead: rate,
    cacheWrite: rate,
    cacheWrite1h: rate,
    webSearch: rate,
    fileSearch: rate,
    serviceTiers: {
      expected: "an object of multiples, such as { priority: 2 }",
      test: (value) => isRecord(value) && Object.values(value).every(rate.test),
    },
  });
  const { input, output, cacheRead = input, cacheWrite = input, cacheWrite1h = cacheWrite } = price;
  const { webSearch = usualFees.webSearch, fileSearch = usualFees.fileSearch, serviceTiers = {} } = price;
  const fees = { usdPerRequest: 0, usdPerWebSearch: webSearch / 1_000, usdPerFileSearch: fileSearch / 1_000 };
  const card: RateCard = {
    tariffs: [{ input, output, cacheRead, cacheWrite, cacheWrite1h, reasoning: output, ...fees }],
  };
  return { ...card, isOverride: true, serviceTiers: scaledTiers(card, serviceTiers) };
}
