import type { Note, Usage } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import type { Draft, Spend } from "./record.js";

export const tokenFields = [
  "inputTokens",
  "outputTokens",
  "cacheReadTokens",
  "cacheWriteTokens",
  "reasoningTokens",
] as const;

export const noSpend: Spend = Object.freeze({
  usage: Object.freeze({ inputTokens: 0, outputTokens: 0 }),
  costUsd: 0,
  unpricedAttempts: 0,
});

export function amountOf(value: unknown): number | undefined {
  return typeof value === "number" && Number.isFinite(value) && value >= 0 ? value : undefined;
}

export function isCostNote(note: Note): boolean {
  return note.type === "cost";
}

/** Adds one attempt to a total. */
export function addSpend(total: Spend | undefined, used: unknown, usd: unknown): Spend {
  const price = amountOf(usd);
  const unpricedAttempts = (total?.unpricedAttempts ?? 0) + (price === undefined ? 1 : 0);
  const costUsd = (total?.costUsd ?? 0) + (price ?? 0);
  const usage = isRecord(used) ? addUsage(total?.usage, used) : total?.usage;
  // A free failure beside an unpriced answer does not make the call free.
  const spend: Draft<Spend> =
    costUsd > 0 || unpricedAttempts === 0 ? { costUsd, unpricedAttempts } : { unpricedAttempts };
  if (usage) spend.usage = usage;
  return spend;
}

function addUsage(total: Usage | undefined, used: Record<string, unknown>): Usage {
  const sum = { inputTokens: 0, outputTokens: 0, ...total };
  for (const field of tokenFields) {
    const tokens = amountOf(used[field]);
    if (tokens !== undefined) sum[field] = (sum[field] ?? 0) + tokens;
  }
  if (used.estimated === true) sum.estimated = true;
  return sum;
}
