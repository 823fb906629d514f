import type { Sample } from "./sample.js";

export interface Percentiles {
  readonly p50: number;
  readonly p95: number;
  readonly p99: number;
  readonly max: number;
}

export interface Figures {
  /** Succeeded, failed and dropped. */
  readonly calls: number;
  readonly succeeded: number;
  readonly failed: number;
  readonly dropped: number;
  /** Failed and dropped calls, as a share of all. */
  readonly errorRate: number;
  readonly errors: readonly { readonly kind: string; readonly count: number; readonly example: string }[];
  readonly seconds: number;
  readonly callsPerSecond: number;
  readonly tokensPerSecond: number;
  readonly latencyMs: Percentiles | null;
  readonly firstTokenMs: Percentiles | null;
  readonly streamTokensPerSecond: number | null;
}

/** By nearest rank, so each figure is one that a call really had. */
function percentilesOf(values: readonly (number | undefined)[]): Percentiles | null {
  const sorted = Float64Array.from(values.filter((value) => value !== undefined)).sort();
  if (sorted.length === 0) return null;
  const at = (percent: number): number => sorted[Math.ceil((percent * sorted.length) / 100) - 1] ?? 0;
  return { p50: at(50), p95: at(95), p99: at(99), max: at(100) };
}

/** Leaving out timeouts would hide the slowest calls, and counting quick refusals would flatter the rest. */
export function countsForLatency({ failure }: Sample): boolean {
  return !failure || failure.kind === "timeout";
}

export function figuresOf(samples: readonly Sample[], dropped: number, elapsedMs: number): Figures {
  const errors = new Map<string, { kind: string; count: number; example: string }>();
  let failed = 0;
  for (const { failure } of samples) {
    if (!failure) continue;
    const entry = errors.get(failure.kind) ?? { kind: failure.kind, count: 0, example: failure.message };
    errors.set(failure.kind, entry);
    entry.count++;
    failed++;
  }
  const timed = samples.filter(countsForLatency);
  const calls = samples.length + dropped;
  const succeeded = samples.length - failed;
  const perSecond = (count: number): number => (elapsedMs > 0 ? (count * 1_000) / elapsedMs : 0);
  return {
    calls,
    succeeded,
    failed,
    dropped,
    errorRate: calls > 0 ? (failed + dropped) / calls : 0,
    errors: [...errors.values()].sort((a, b) => b.count - a.count),
    seconds: elapsedMs / 1_000,
    callsPerSecond: perSecond(succeeded),
    tokensPerSecond: perSecond(samples.reduce((sum, sample) => sum + sample.outputTokens, 0)),
    latencyMs: percentilesOf(timed.map((sample) => sample.latencyMs)),
    firstTokenMs: percentilesOf(
      timed.map((sample) => sample.firstTokenMs ?? (sample.failure ? sample.latencyMs : undefined)),
    ),
    streamTokensPerSecond: percentilesOf(samples.map((sample) => sample.tokensPerSecond))?.p50 ?? null,
  };
}
