import type { Usage } from "@llayer/core";

/** Dollars a million tokens. A tier's price covers the whole call, once its input is longer than `start`. */
export type Rate =
  number | { readonly base: number; readonly tiers: readonly { readonly start: number; readonly price: number }[] };

export interface Tariff {
  readonly input: Rate;
  readonly cacheRead: Rate;
  readonly cacheWrite: Rate;
  readonly cacheWrite1h: Rate;
  readonly output: Rate;
  readonly reasoning: Rate;
  readonly usdPerRequest: number;
  readonly usdPerWebSearch: number;
  readonly usdPerFileSearch: number;
  /** When it comes into force, since the epoch. */
  readonly fromMs?: number;
  /** The part of each day in which it applies, since midnight UTC. It may wrap. */
  readonly daily?: { readonly startMs: number; readonly endMs: number };
}

/** One model's prices. The last tariff that applies wins, so a card stays right as dates and hours pass. */
export interface RateCard {
  readonly tariffs: readonly [Tariff, ...Tariff[]];
  readonly isOverride?: boolean;
  /** In tokens. */
  readonly contextWindow?: number | undefined;
  /** The prices of each service tier that has its own. */
  readonly serviceTiers?: ReadonlyMap<string, RateCard>;
  /** The most web searches that are billed for one request. */
  readonly maxBilledSearches?: number;
}

/** Dollars a thousand, for a model that lists no fee: what OpenAI charges, and Anthropic too for the web. */
export const usualFees = { webSearch: 10, fileSearch: 2.5 };

const dayMs = 86_400_000;

export function cardAtTier(card: RateCard, tier: string | undefined): RateCard {
  const own = tier === undefined ? undefined : card.serviceTiers?.get(tier);
  return own ? { ...card, tariffs: own.tariffs } : card;
}

/** The cards of tiers whose token prices are a multiple of the standard ones. */
export function scaledTiers(card: RateCard, multiples: Readonly<Record<string, number>>): Map<string, RateCard> {
  const [first, ...rest] = card.tariffs;
  return new Map(
    Object.entries(multiples).map(([tier, multiple]) => [
      tier,
      { tariffs: [scaled(first, multiple), ...rest.map((tariff) => scaled(tariff, multiple))] },
    ]),
  );
}

function scaled(tariff: Tariff, multiple: number): Tariff {
  const times = (rate: Rate): Rate =>
    typeof rate === "number"
      ? rate * multiple
      : { base: rate.base * multiple, tiers: rate.tiers.map((tier) => ({ ...tier, price: tier.price * multiple })) };
  const rates = ["input", "cacheRead", "cacheWrite", "cacheWrite1h", "output", "reasoning"] as const;
  return { ...tariff, ...Object.fromEntries(rates.map((name) => [name, times(tariff[name])])) };
}

export function tariffNow({ tariffs }: RateCard): Tariff {
  if (tariffs.length === 1) return tariffs[0];
  const now = Date.now();
  return tariffs.reduce((chosen, tariff) => (applies(tariff, now) ? tariff : chosen));
}

function applies({ fromMs = 0, daily }: Tariff, now: number): boolean {
  if (now < fromMs) return false;
  if (!daily) return true;
  const hasStarted = now % dayMs >= daily.startMs;
  const hasEnded = now % dayMs >= daily.endMs;
  return daily.startMs <= daily.endMs ? hasStarted && !hasEnded : hasStarted || !hasEnded;
}

export function priceAt(rate: Rate, inputTokens: number): number {
  if (typeof rate === "number") return rate;
  return rate.tiers.reduce((price, tier) => (inputTokens > tier.start ? tier.price : price), rate.base);
}

/** Prices each token once. A part that claims more than its total is cut to fit. */
export function usdOf(card: RateCard, usage: Usage): number {
  const tariff = tariffNow(cardAtTier(card, usage.serviceTier));
  const { inputTokens, outputTokens } = usage;
  const written = partOf(inputTokens, usage.cacheWriteTokens);
  const writtenForAnHour = partOf(written, usage.cacheWrite1hTokens);
  const read = partOf(inputTokens - written, usage.cacheReadTokens);
  const reasoning = partOf(outputTokens, usage.reasoningTokens);
  const microUsd =
    (inputTokens - written - read) * priceAt(tariff.input, inputTokens) +
    read * priceAt(tariff.cacheRead, inputTokens) +
    (written - writtenForAnHour) * priceAt(tariff.cacheWrite, inputTokens) +
    writtenForAnHour * priceAt(tariff.cacheWrite1h, inputTokens) +
    (outputTokens - reasoning) * priceAt(tariff.output, inputTokens) +
    reasoning * priceAt(tariff.reasoning, inputTokens);
  return microUsd / 1e6 + tariff.usdPerRequest + searchFees(card, usage);
}

export function searchFees(card: RateCard, searches: Pick<Usage, "webSearches" | "fileSearches">): number {
  if (!searches.webSearches && !searches.fileSearches) return 0;
  const { usdPerWebSearch, usdPerFileSearch } = tariffNow(card);
  const any = Number.MAX_SAFE_INTEGER;
  return (
    partOf(card.maxBilledSearches ?? any, searches.webSearches) * usdPerWebSearch +
    partOf(any, searches.fileSearches) * usdPerFileSearch
  );
}

function partOf(total: number, part: number | undefined): number {
  return part !== undefined && part > 0 ? Math.min(total, part) : 0;
}

/** The most that `usdOf` can give within a day from now, for at most these counts, at the card's own tier and with no search. */
export function worstCaseUsd(card: RateCard, inputTokens: number, outputTokens: number): number {
  const now = Date.now();
  const dearest = (...rates: Rate[]): number => Math.max(...rates.map((rate) => dearestUpTo(rate, inputTokens)));
  let worst = 0;
  for (const tariff of card.tariffs) {
    const { fromMs = 0 } = tariff;
    if (fromMs > now + dayMs && tariff !== card.tariffs[0]) continue;
    const microUsd =
      inputTokens * dearest(tariff.input, tariff.cacheRead, tariff.cacheWrite, tariff.cacheWrite1h) +
      outputTokens * dearest(tariff.output, tariff.reasoning);
    const supersedesEarlier = fromMs <= now && !tariff.daily;
    worst = Math.max(supersedesEarlier ? 0 : worst, microUsd / 1e6 + tariff.usdPerRequest);
  }
  return worst;
}

function dearestUpTo(rate: Rate, inputTokens: number): number {
  if (typeof rate === "number") return rate;
  return rate.tiers.reduce((most, { start, price }) => (inputTokens > start ? Math.max(most, price) : most), rate.base);
}
