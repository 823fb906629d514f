import type { Percentiles } from "./types.js";

// Part of the stored format: changing it needs a migration.
const growth = 1.1;

/** Bin n holds the times above 1.1^(n-1) ms and up to 1.1^n ms. Bin -1 holds 0. */
export function binOf(ms: number): number {
  return ms < 1 ? -1 : Math.ceil(Math.log(ms) / Math.log(growth));
}

/** `name` is the bin. The same bin may come many times. */
export function percentilesOf(bins: readonly { name: string; calls: number }[]): Percentiles | undefined {
  if (bins.length === 0) return undefined;
  const sorted = bins.map(({ name, calls }) => ({ bin: Number(name), calls })).sort((a, b) => a.bin - b.bin);
  const total = sorted.reduce((sum, { calls }) => sum + calls, 0);
  function at(share: number): number {
    let seen = 0;
    for (const { bin, calls } of sorted) {
      seen += calls;
      // This point is equally far, as a ratio, from both ends of the bin.
      if (seen >= total * share) return bin < 0 ? 0 : Math.round((200 * growth ** bin) / (1 + growth)) / 100;
    }
    return 0;
  }
  return { p50: at(0.5), p95: at(0.95), p99: at(0.99) };
}
