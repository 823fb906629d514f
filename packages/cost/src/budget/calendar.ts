import type { Period } from "@llayer/core";

const fixedMs = { second: 1_000, minute: 60_000, hour: 3_600_000, day: 86_400_000 };

/** When the calendar period that holds `at` ends, in UTC. */
export function periodEnd(per: Period, at: number): number {
  if (per !== "month") return at - (at % fixedMs[per]) + fixedMs[per];
  const date = new Date(at);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1);
}
