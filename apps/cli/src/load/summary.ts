import { table } from "../table.js";
import { paint, printable } from "../terminal.js";
import type { Plan, Run } from "./engine.js";
import type { Percentiles } from "./figures.js";
import { kneeRule } from "./ramp.js";

/** Everything that a run found. Without `samples`, it is what --json prints. */
export interface Outcome extends Run {
  readonly version: 1;
  readonly model: string;
  readonly simulated: boolean;
  readonly plan: Plan;
  /** With the warm-up and failed calls; `null` where a price is unknown. */
  readonly costUsd: number | null;
  readonly warnings: readonly string[];
  readonly failures: readonly string[];
}

interface Listing {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
}

const endings: Record<Run["stoppedBy"], string> = {
  calls: "Ended at --calls",
  time: "Ended at --seconds",
  knee: "Ended past the knee",
  cap: "Ended at --max-usd",
  interrupt: "Interrupted",
};

function shown(value: number | null | undefined, digits = 1): string {
  return value?.toFixed(digits) ?? "-";
}

export function headline({ model, plan, stoppedBy, total }: Outcome): string {
  const load = {
    concurrency: `concurrency ${plan.level}`,
    rate: `${plan.level} calls a second`,
    ramp: `a ramp to concurrency ${plan.level}`,
  }[plan.mode];
  return `${model}, ${load}. ${endings[stoppedBy]} after ${shown(total.seconds)} s.`;
}

export function totalsOf({ total, costUsd }: Outcome): { label: string; value: string }[] {
  return [
    { label: "Calls that succeeded", value: `${total.succeeded} of ${total.calls}` },
    { label: "Successful calls a second", value: shown(total.callsPerSecond, 2) },
    { label: "Tokens a second, a stream", value: shown(total.streamTokensPerSecond) },
    { label: "Tokens a second, overall", value: shown(total.tokensPerSecond) },
    { label: "Cost, with the warm-up", value: costUsd === null ? "unknown" : `$${costUsd.toFixed(6)}` },
  ];
}

export function timesOf({ total }: Outcome): Listing {
  const row = (name: string, ms: Percentiles | null): string[] => [
    name,
    ...[ms?.p50, ms?.p95, ms?.p99, ms?.max].map((value) => shown(value)),
  ];
  return {
    columns: ["milliseconds", "p50", "p95", "p99", "max"],
    rows: [row("first token", total.firstTokenMs), row("whole reply", total.latencyMs)],
  };
}

export function errorsOf({ total }: Outcome): Listing {
  const rows = total.errors.map(({ kind, count, example }) => [kind, count, example.slice(0, 200)]);
  if (total.dropped > 0) rows.push(["dropped", total.dropped, "Not sent: too many calls were in flight."]);
  return { columns: ["error", "calls", "first message"], rows };
}

export function stepsOf({ steps }: Outcome): Listing {
  return {
    columns: ["concurrency", "calls", "failed", "calls a second", "p50 ms", "p95 ms"],
    rows: steps.map(({ concurrency, calls, failed, callsPerSecond, latencyMs }) => [
      concurrency,
      calls,
      failed,
      shown(callsPerSecond, 2),
      shown(latencyMs?.p50),
      shown(latencyMs?.p95),
    ]),
  };
}

export function kneeLine({ knee, steps }: Outcome): string {
  if (knee !== null) return `The knee is at concurrency ${knee}: ${kneeRule}.`;
  const top = steps.at(-1);
  if (!top || steps.length < 2) return "No knee found: fewer than two steps finished.";
  if (steps.every((step) => step.succeeded === 0)) return "No knee found: no call succeeded.";
  return `No knee found: throughput was still growing at concurrency ${top.concurrency}. A knee is ${kneeRule}.`;
}

export function summaryOf(outcome: Outcome): string {
  const tables = [timesOf, errorsOf, stepsOf].map((listingOf) => listingOf(outcome));
  return [
    paint("bold", printable(headline(outcome))),
    totalsOf(outcome)
      .map(({ label, value }) => `${label.padEnd(27)}${value}`)
      .join("\n"),
    ...tables.filter(({ rows }) => rows.length > 0).map(({ columns, rows }) => table(columns, rows)),
    ...(outcome.plan.mode === "ramp" ? [kneeLine(outcome)] : []),
  ].join("\n\n");
}
