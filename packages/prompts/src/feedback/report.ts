import type { FeedbackTotals } from "@llayer/core";
import type { Estimate } from "@llayer/core/kit";
import { meanOf, quality, type Ratings, scoresIn, totals } from "./totals.js";

/** How one version of a prompt has done. A figure is absent where nothing was measured. */
export interface VariantReport {
  readonly version: string;
  readonly calls: number;
  /** Calls that failed, did not render, or got a stand-in for an answer. */
  readonly errors: number;
  /** Calls with feedback. */
  readonly rated: number;
  /** The mean score, with its 95% Wilson interval. */
  readonly quality?: { readonly mean: number; readonly low: number; readonly high: number };
  /** The same for each other named score, with the number of calls that have it. */
  readonly scores?: Readonly<Record<string, Estimate & { readonly rated: number }>>;
  /** Over the last 1,000 replies that did not come from a cache. */
  readonly latencyMs?: { readonly p50: number; readonly p95: number };
  /** US dollars a reply, over priced replies that did not come from a cache. */
  readonly meanCostUsd?: number;
}

const z = 1.96;

function wilson(ratings: Ratings): Estimate {
  const { sum, count } = ratings;
  const mean = meanOf(ratings);
  const centre = (sum + z ** 2 / 2) / (count + z ** 2);
  const margin = (z * Math.sqrt(count * mean * (1 - mean) + z ** 2 / 4)) / (count + z ** 2);
  return { mean, low: Math.max(0, centre - margin), high: Math.min(1, centre + margin) };
}

export function reportOf({ version, totals: amounts, latenciesMs }: FeedbackTotals): VariantReport {
  const total = (name: keyof typeof totals): number => amounts[totals[name]] ?? 0;
  const sorted = [...latenciesMs].sort((a, b) => a - b);
  const percentile = (share: number): number => sorted[Math.ceil(share * sorted.length) - 1] ?? 0;
  const scores = scoresIn(amounts);
  const overall = scores.get(quality);
  scores.delete(quality);
  const named = [...scores].map(([name, ratings]) => [name, { ...wilson(ratings), rated: ratings.count }]);
  return {
    version,
    calls: total("calls"),
    errors: total("errors"),
    rated: total("rated"),
    ...(overall && { quality: wilson(overall) }),
    ...(named.length > 0 && { scores: Object.fromEntries(named) }),
    ...(sorted.length > 0 && { latencyMs: { p50: percentile(0.5), p95: percentile(0.95) } }),
    ...(total("priced") > 0 && { meanCostUsd: total("usd") / total("priced") }),
  };
}
