import type { Usage } from "@llayer/core";
import { type RateCard, usdOf } from "../rate-card.js";
import type { BilledSettings } from "./settings.js";

/** US dollars that an attempt may have cost beyond `seen`, given the most tokens that it may have used. */
export function unseenUsd(card: RateCard, seen: Usage, most: Usage, settings: BilledSettings): number {
  if (most.inputTokens + most.outputTokens === 0) return 0;
  // With no final usage, what the request asked for is all that is known of its tier, its searches and its other choices.
  const { choices, serviceTier, webSearches, fileSearches } = settings;
  const whole: Usage = {
    ...seen,
    inputTokens: Math.max(seen.inputTokens, most.inputTokens),
    outputTokens: Math.max(seen.outputTokens, most.outputTokens) * (seen.estimated ? choices : 1),
    serviceTier: seen.serviceTier ?? serviceTier,
    webSearches: seen.webSearches ?? webSearches,
    fileSearches: seen.fileSearches ?? fileSearches,
  };
  const before = seen.inputTokens + seen.outputTokens === 0 ? 0 : usdOf(card, seen);
  return Math.max(0, usdOf(card, whole) - before);
}
