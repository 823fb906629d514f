import type { ChatRequest, Usage } from "@llayer/core";
import type { Charge } from "../charge.js";
import { type RateCard, usdOf } from "../rate-card.js";
import type { BilledSettings } from "./settings.js";

/** Whether the provider may have billed more than a charge shows. A free reply may stand in for attempts that failed. */
export function isPartial({ usd, usage, failed, estimated }: Charge): boolean {
  return estimated || ((failed || usd === 0) && usage.billedUsd === undefined);
}

/** US dollars that an attempt may have cost beyond `seen`, given the most tokens that it may have used. */
export function unseenUsd(
  request: ChatRequest,
  settings: BilledSettings,
  card: RateCard,
  seen: Usage,
  most: Usage,
): number {
  if (most.inputTokens + most.outputTokens === 0) return 0;
  // `most` holds the choices that a client's own format asks for, but not those of `providerOptions`.
  const choices = seen.estimated ? settings.choices / (request.native?.choices ?? 1) : 1;
  // With no final usage, what the request asked for is all that is known of its tier and its searches.
  const whole: Usage = {
    ...seen,
    inputTokens: Math.max(seen.inputTokens, most.inputTokens),
    outputTokens: Math.max(seen.outputTokens, most.outputTokens) * choices,
    serviceTier: seen.serviceTier ?? settings.serviceTier,
    webSearches: seen.webSearches ?? settings.webSearches,
    fileSearches: seen.fileSearches ?? settings.fileSearches,
  };
  const before = seen.inputTokens + seen.outputTokens === 0 ? 0 : usdOf(card, seen);
  return Math.max(0, usdOf(card, whole) - before);
}
