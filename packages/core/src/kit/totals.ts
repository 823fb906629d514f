import type { Completion, Usage } from "../chat.js";
import { isRecord } from "./json.js";

export type Totals = Pick<Completion, "usage" | "cost">;

const optionalCounts = [
  "cacheReadTokens",
  "cacheWriteTokens",
  "cacheWrite1hTokens",
  "reasoningTokens",
  "webSearches",
  "fileSearches",
] as const;

/**
 * Adds up usage and cost. Where any completion lacks one, that total is `undefined`: a partial sum would pass for the
 * whole. Both keys are always there, so that spreading the totals replaces a completion's own figures.
 *
 * @example
 * return { ...last, ...totalsOf([first, last]) };
 */
export function totalsOf(completions: readonly Totals[]): Totals {
  let usage: Usage | undefined = { inputTokens: 0, outputTokens: 0 };
  let cost: number | undefined = 0;
  for (const each of completions) {
    usage = usage && each.usage && addUsage(usage, each.usage);
    cost = cost === undefined || each.cost === undefined ? undefined : cost + each.cost;
  }
  return { usage, cost };
}

function addUsage(first: Usage, second: Usage): Usage {
  const sum: { -readonly [Count in keyof Usage]: Usage[Count] } = {
    inputTokens: first.inputTokens + second.inputTokens,
    outputTokens: first.outputTokens + second.outputTokens,
  };
  for (const count of optionalCounts) {
    if ((first[count] ?? second[count]) !== undefined) sum[count] = (first[count] ?? 0) + (second[count] ?? 0);
  }
  if (first.estimated || second.estimated) sum.estimated = true;
  return sum;
}

/** The usage and cost that a result of any type carries. */
export function spentOn(value: unknown): Totals {
  if (!isRecord(value)) return {};
  const { usage, cost } = value;
  return { usage: isUsage(usage) ? usage : undefined, cost: typeof cost === "number" ? cost : undefined };
}

function isUsage(value: unknown): value is Usage {
  return isRecord(value) && typeof value.inputTokens === "number" && typeof value.outputTokens === "number";
}
