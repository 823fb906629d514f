import type { Usage } from "@llayer/core";

const optionalCounts = [
  "cacheReadTokens",
  "cacheWriteTokens",
  "cacheWrite1hTokens",
  "reasoningTokens",
  "webSearches",
  "fileSearches",
] as const;
const standardTiers = new Set(["default", "standard", "auto", "on_demand", "unspecified", "traffic_type_unspecified"]);

/** Leaves out what is zero or usual. */
export function tidyUsage(reported: Usage): Usage {
  const usage: { -readonly [Name in keyof Usage]: Usage[Name] } = {
    inputTokens: count(reported.inputTokens),
    outputTokens: count(reported.outputTokens),
  };
  for (const name of optionalCounts) if (count(reported[name]) > 0) usage[name] = count(reported[name]);
  const { iterations, billedUsd } = reported;
  const tier = reported.serviceTier?.toLowerCase() ?? "";
  if (/^[\w-]{1,32}$/.test(tier) && !standardTiers.has(tier)) usage.serviceTier = tier;
  if (iterations?.length)
    usage.iterations = iterations.map(({ model, ...each }) => ({ ...tidyUsage(each), ...(model && { model }) }));
  if (billedUsd !== undefined && Number.isFinite(billedUsd) && billedUsd >= 0) usage.billedUsd = billedUsd;
  if (reported.estimated) usage.estimated = true;
  return usage;
}

/** A negative or absurd count must not reach a budget. */
function count(value: number | undefined): number {
  return value !== undefined && value > 0 && value <= Number.MAX_SAFE_INTEGER ? Math.ceil(value) : 0;
}
