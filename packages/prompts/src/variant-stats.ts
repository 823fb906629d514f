/** How one version of a prompt has done. A figure is absent where nothing was measured. */
export interface VariantReport {
  readonly version: string;
  readonly calls: number;
  readonly errors: number;
  /** Calls with feedback. */
  readonly rated: number;
  /** The mean score, with its 95% Wilson interval. */
  readonly quality?: { readonly mean: number; readonly low: number; readonly high: number };
  /** Over the last 1,000 replies that did not come from a cache. */
  readonly latencyMs?: { readonly p50: number; readonly p95: number };
  /** US dollars a reply, over priced replies that did not come from a cache. */
  readonly meanCostUsd?: number;
}

export interface VariantStats {
  readonly name: string;
  readonly version: string;
  readonly latencies: number[];
  calls: number;
  errors: number;
  rated: number;
  scoreSum: number;
  priced: number;
  usd: number;
}

const maxLatencies = 1_000;
const z = 1.96;

export function newStats(name: string, version: string): VariantStats {
  return { name, version, latencies: [], calls: 0, errors: 0, rated: 0, scoreSum: 0, priced: 0, usd: 0 };
}

export function addReply(stats: VariantStats, latencyMs: number, usd: number | undefined): void {
  if (stats.latencies.push(latencyMs) > maxLatencies) stats.latencies.shift();
  if (usd === undefined) return;
  stats.priced++;
  stats.usd += usd;
}

function wilson(sum: number, count: number): { mean: number; low: number; high: number } {
  const mean = Math.max(0, Math.min(1, sum / count));
  const centre = (sum + z ** 2 / 2) / (count + z ** 2);
  const margin = (z * Math.sqrt(count * mean * (1 - mean) + z ** 2 / 4)) / (count + z ** 2);
  return { mean, low: Math.max(0, centre - margin), high: Math.min(1, centre + margin) };
}

export function reportOf({
  version,
  calls,
  errors,
  rated,
  scoreSum,
  latencies,
  priced,
  usd,
}: VariantStats): VariantReport {
  const sorted = [...latencies].sort((a, b) => a - b);
  const percentile = (share: number): number => sorted[Math.ceil(share * sorted.length) - 1] ?? 0;
  return {
    version,
    calls,
    errors,
    rated,
    ...(rated > 0 && { quality: wilson(scoreSum, rated) }),
    ...(sorted.length > 0 && { latencyMs: { p50: percentile(0.5), p95: percentile(0.95) } }),
    ...(priced > 0 && { meanCostUsd: usd / priced }),
  };
}
