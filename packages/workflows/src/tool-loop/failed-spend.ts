import { isLlmError } from "@llayer/core";
import type { Totals } from "@llayer/core/kit";

// Errors keep their identity and are not changed, so what a failed loop had spent is kept beside them.
const spendByError = new WeakMap<object, Totals>();

export function recordSpend(error: unknown, spent: Totals): void {
  if (typeof error === "object" && error !== null) spendByError.set(error, spent);
}

/** What the loops that ended in this error had spent, those among a fallback's targets included. */
export function takeSpend(error: unknown): Totals[] {
  if (typeof error !== "object" || error === null) return [];
  const spent = spendByError.get(error);
  spendByError.delete(error);
  if (spent) return [spent];
  return isLlmError(error) ? (error.errors ?? []).flatMap(takeSpend) : [];
}
