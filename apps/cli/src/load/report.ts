import type { Report, Section } from "../report/index.js";
import type { TimedSample } from "./engine.js";
import { countsForLatency } from "./figures.js";
import { errorsOf, headline, kneeLine, type Outcome, stepsOf, timesOf, totalsOf } from "./summary.js";

const maxPoints = 1_000;

/** Keeps the slowest of each stretch of calls, so that thinning a long run never hides a stall. */
function thinned(samples: readonly TimedSample[]): TimedSample[] {
  const inOrder = samples.toSorted((a, b) => a.dueMs - b.dueMs);
  const size = Math.ceil(inOrder.length / maxPoints);
  return Array.from({ length: size && Math.ceil(inOrder.length / size) }, (_, index) =>
    inOrder.slice(index * size, (index + 1) * size).reduce((a, b) => (b.latencyMs > a.latencyMs ? b : a)),
  );
}

function timeline({ samples }: Outcome): Section {
  const timed = samples.filter(countsForLatency);
  const calls = thinned(timed);
  const points = (field: "latencyMs" | "firstTokenMs"): { x: number; y: number }[] =>
    calls.flatMap(({ dueMs, [field]: ms }) => (ms === undefined ? [] : [{ x: dueMs / 1_000, y: ms }]));
  return {
    type: "scatter",
    title: "Latency through the run",
    note: calls.length < timed.length ? "A point is the slowest of its neighbours." : "A point is a call.",
    xLabel: "Seconds at which the call was due",
    yLabel: "Milliseconds",
    series: [
      { name: "whole reply", points: points("latencyMs") },
      { name: "first token", points: points("firstTokenMs") },
    ],
  };
}

function rampSections(outcome: Outcome): Section[] {
  const points = outcome.steps.map((step) => ({ x: step.concurrency, y: step.callsPerSecond }));
  return [
    {
      type: "line",
      title: "Throughput at each step",
      note: kneeLine(outcome),
      xLabel: "Concurrency",
      yLabel: "Successful calls a second",
      series: [{ name: "throughput", points }],
    },
    { type: "table", title: "Steps", ...stepsOf(outcome) },
  ];
}

export function reportOf(outcome: Outcome): Report {
  const errors = errorsOf(outcome);
  const sections: Section[] = [
    ...outcome.failures.map((text): Section => ({ type: "text", tone: "bad", text })),
    ...outcome.warnings.map((text): Section => ({ type: "text", tone: "warning", text })),
    { type: "tiles", tiles: totalsOf(outcome) },
    ...(outcome.plan.mode === "ramp" ? rampSections(outcome) : []),
    {
      type: "table",
      title: "Latency",
      note: "Of successes and timeouts, from when each was due.",
      ...timesOf(outcome),
    },
  ];
  if (outcome.total.latencyMs) sections.push(timeline(outcome));
  if (errors.rows.length > 0) sections.push({ type: "table", title: "Errors", ...errors });
  const caveat = outcome.simulated ? " The model is simulated, and its prices are made up." : "";
  return { title: "Load test", subtitle: headline(outcome) + caveat, sections };
}
