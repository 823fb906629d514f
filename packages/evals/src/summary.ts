import { totalsOf } from "@llayer/core/kit";
import { estimateMean, meanOf } from "./interval.js";
import type { CaseResult, EvalRun, ScoreSummary } from "./run.js";

export function summarize(results: readonly CaseResult[], scorerNames: readonly string[]): EvalRun {
  const latencies = results.filter((result) => !result.error).map((result) => result.latencyMs);
  latencies.sort((a, b) => a - b);
  const percentile = (share: number): number => latencies[Math.ceil(latencies.length * share) - 1] ?? 0;
  return {
    results,
    scores: Object.fromEntries(scorerNames.map((name) => [name, summarizeScorer(results, name)])),
    failed: results.length - latencies.length,
    ...(latencies.length > 0 && {
      latency: { meanMs: meanOf(latencies), p50Ms: percentile(0.5), p95Ms: percentile(0.95) },
    }),
    ...totalsOf(results),
    judging: totalsOf(results.map((result) => result.judging)),
  };
}

function summarizeScorer(results: readonly CaseResult[], name: string): ScoreSummary {
  const scores = results.flatMap((result) => result.scores[name]?.score ?? []);
  return {
    ...(scores.length > 0 && estimateMean(scores)),
    scored: scores.length,
    errors: results.length - scores.length,
  };
}
