import type { CallRecord } from "../record.js";

/** The calls that ended within the window, aborted ones aside. With no calls, there is no rate or percentile. */
export interface MetricsSnapshot {
  readonly calls: number;
  readonly errors: number;
  /** From 0 to 1. */
  readonly errorRate?: number;
  readonly p50Ms?: number;
  readonly p95Ms?: number;
  readonly p99Ms?: number;
}

interface Window {
  add(record: CallRecord): void;
  snapshot(): MetricsSnapshot;
}

// Each bucket is 4% wider than the last, so its middle is within 2% of all it holds, from 0.01 ms to a day.
const growth = 1.04;
const leastMs = 0.01;
const buckets = 600;
const errorsAt = buckets;
const callsAt = buckets + 1;
const sliceCount = 10;

export function slidingWindow(windowMs: number): Window {
  const total = new Float64Array(buckets + 2);
  const slices: { readonly number: number; readonly counts: Float64Array }[] = [];

  function expire(): number {
    const now = Math.floor(performance.now() / (windowMs / sliceCount));
    while (slices[0] && slices[0].number <= now - sliceCount) {
      for (const [at, count] of slices[0].counts.entries()) total[at] = (total[at] ?? 0) - count;
      slices.shift();
    }
    return now;
  }

  function latencyAt(rank: number): number {
    let at = 0;
    for (let seen = total[0] ?? 0; seen < rank && at < buckets - 1; seen += total[at] ?? 0) at++;
    return leastMs * growth ** (at + 0.5);
  }

  return {
    add({ latencyMs, outcome }) {
      if (outcome === "aborted") return;
      const number = expire();
      let slice = slices.at(-1);
      if (slice?.number !== number) {
        slice = { number, counts: new Float64Array(total.length) };
        slices.push(slice);
      }
      const bucket = Math.min(buckets - 1, Math.floor(Math.log(Math.max(1, latencyMs / leastMs)) / Math.log(growth)));
      for (const at of outcome === "error" ? [bucket, callsAt, errorsAt] : [bucket, callsAt]) {
        slice.counts[at] = (slice.counts[at] ?? 0) + 1;
        total[at] = (total[at] ?? 0) + 1;
      }
    },
    snapshot() {
      expire();
      const calls = total[callsAt] ?? 0;
      const errors = total[errorsAt] ?? 0;
      if (calls === 0) return { calls, errors };
      const percentile = (percent: number): number => latencyAt(Math.ceil((calls * percent) / 100));
      return {
        calls,
        errors,
        errorRate: errors / calls,
        p50Ms: percentile(50),
        p95Ms: percentile(95),
        p99Ms: percentile(99),
      };
    },
  };
}
