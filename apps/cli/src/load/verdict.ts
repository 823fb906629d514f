import type { Plan, Run } from "./engine.js";

export interface Thresholds {
  readonly p95?: number | undefined;
  readonly p99?: number | undefined;
  readonly errorRate?: number | undefined;
}

const tolerableLagMs = 50;

/** Why the run fails. It passes when there is no reason. */
export function failuresOf({ total, refusal }: Run, thresholds: Thresholds): string[] {
  if (total.calls === 0) return [`No call was measured: ${refusal ?? "the run ended during its warm-up."}`];
  if (total.succeeded === 0) return ["Every call failed."];
  const failures: string[] = [];
  for (const rank of ["p95", "p99"] as const) {
    const [ms = 0, limit] = [total.latencyMs?.[rank], thresholds[rank]];
    if (limit === undefined) continue;
    if (ms > limit) failures.push(`Latency ${rank} is ${ms.toFixed(1)} ms, over --max-${rank}-ms ${limit}.`);
    else if (total.dropped > 0) failures.push(`--max-${rank}-ms cannot be checked, because calls were dropped.`);
  }
  if (thresholds.errorRate !== undefined && total.errorRate > thresholds.errorRate) {
    failures.push(
      `The error rate is ${total.errorRate.toPrecision(3)}, over --max-error-rate ${thresholds.errorRate}.`,
    );
  }
  return failures;
}

/** What makes the figures less than they seem. */
export function warningsOf({ total, generatorLagMs, stoppedBy, unfinished }: Run, plan: Plan): string[] {
  const warnings: string[] = [];
  if (generatorLagMs > tolerableLagMs) {
    warnings.push(
      `The load generator fell behind by up to ${Math.round(generatorLagMs)} ms, and the times include that. Lower the load, or use a quieter machine.`,
    );
  }
  if (total.dropped > 0) {
    warnings.push(
      `Calls dropped at --max-in-flight ${plan.maxInFlight}: ${total.dropped}. They have no latency, so the percentiles are too good.`,
    );
  }
  if (stoppedBy === "interrupt") warnings.push(`The figures are partial. Calls left unfinished: ${unfinished}.`);
  if (stoppedBy === "cap") warnings.push("The figures are partial: another call could have passed --max-usd.");
  return warnings;
}
