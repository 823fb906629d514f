import type { ConditionalPrice, ModelInfo, PriceVariant } from "@pydantic/genai-prices";
import { type RateCard, scaledTiers, type Tariff, usualFees } from "./rate-card.js";

// Tiers that the catalogue has no prices for. These hosts publish them as multiples of the standard price.
const tierMultiples = new Map<string | undefined, Record<string, number>>([
  ["google", { priority: 1.8, flex: 0.5 }],
  ["aws", { priority: 1.75, flex: 0.5 }],
  ["anthropic", { fast: 2 }],
]);
// Later Gemini models bill each query.
const billsOneSearch = /^gemini-[12]\./;

/** A catalogue entry as a rate card, or undefined where it is not billed by the token. */
export function cardOf(model: ModelInfo, name: string, host: string | undefined): RateCard | undefined {
  const schedule = Array.isArray(model.prices) ? model.prices : [{ prices: model.prices }];
  // An entry with no token prices is billed in some other way, unless its name says that it is free.
  const isPriced = name.endsWith(":free") || schedule.every((entry) => entry.prices.input_mtok !== undefined);
  const [first, ...rest] = schedule.map(tariffOf);
  if (!(isPriced && first)) return undefined;
  const standard: RateCard = { tariffs: [first, ...rest] };
  const serviceTiers = scaledTiers(standard, tierMultiples.get(host) ?? {});
  // Of a tier's variants, the first that has begun wins, where of tariffs it is the last.
  const listed = new Map<string, RateCard>();
  for (const variant of [...(model.price_variants ?? [])].reverse()) {
    const { service_tier: tier, ...otherConditions } = variant.when;
    if (tier === undefined || Object.keys(otherConditions).length > 0) continue;
    const { tariffs } = listed.get(tier) ?? standard;
    listed.set(tier, { tariffs: [...tariffs, ...schedule.map((entry) => variantOf(entry, variant))] });
  }
  return {
    ...standard,
    contextWindow: model.context_window,
    serviceTiers: new Map([...serviceTiers, ...listed]),
    ...(billsOneSearch.test(model.id) && { maxBilledSearches: 1 }),
  };
}

function variantOf(entry: ConditionalPrice, variant: PriceVariant): Tariff {
  const tariff = tariffOf({ ...entry, prices: { ...entry.prices, ...variant.prices } });
  return { ...tariff, fromMs: Math.max(tariff.fromMs ?? 0, tariffOf(variant).fromMs ?? 0) };
}

function tariffOf({ prices, constraint }: ConditionalPrice): Tariff {
  const { input_mtok: input = 0, output_mtok: output = 0, requests_kcount: perThousand } = prices;
  const cacheWrite = prices.cache_write_mtok ?? input;
  return {
    input,
    output,
    cacheRead: prices.cache_read_mtok ?? input,
    cacheWrite,
    cacheWrite1h: prices.cache_write_1h_mtok ?? cacheWrite,
    reasoning: prices.output_reasoning_mtok ?? output,
    usdPerRequest: each(perThousand, 0),
    // A fee for each request stands in place of one for each search.
    usdPerWebSearch: each(prices.web_searches_kcount, perThousand ? 0 : usualFees.webSearch),
    usdPerFileSearch: each(prices.storage_searches_kcount, usualFees.fileSearch),
    ...(constraint?.type === "start_date" && { fromMs: Date.parse(constraint.start_date) }),
    ...(constraint?.type === "time_of_date" && {
      daily: { startMs: sinceMidnight(constraint.start_time), endMs: sinceMidnight(constraint.end_time) },
    }),
  };
}

function each(perThousand: unknown, otherwise: number): number {
  return (typeof perThousand === "number" ? perThousand : otherwise) / 1_000;
}

function sinceMidnight(time: string): number {
  return Date.parse(`1970-01-02T${time}`) % 86_400_000;
}
