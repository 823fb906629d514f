import type { BudgetCounter } from "@llayer/core";

const nanosInUsd = 1e9;
// Just under 2^53, so that a store with nothing but doubles counts exactly.
const mostNanos = 9e15;
export const mostUsd = mostNanos / nanosInUsd;

/** Rounds up to whole nano-dollars, but not for the dust that binary fractions leave: 0.1 + 0.2 is 0.3. */
export function toNanos(usd: number): number {
  const nanos = usd * nanosInUsd;
  const nearest = Math.round(nanos);
  return Math.min(mostNanos, Math.abs(nanos - nearest) <= nanos * 1e-14 ? nearest : Math.ceil(nanos));
}

export function toUsd(nanos: number): number {
  return nanos / nanosInUsd;
}

/** The counters, each with its amount taken off its capacity. */
export function lessened(counters: readonly BudgetCounter[], amounts: readonly number[]): BudgetCounter[] {
  return counters.map(({ key, per, capacity }, at) =>
    capacity === undefined ? { key, per } : { key, per, capacity: Math.max(0, capacity - (amounts[at] ?? 0)) },
  );
}
