import { expect, it } from "vitest";
import { figuresOf } from "./figures.js";
import { failuresOf, warningsOf } from "./verdict.js";

function run(dropped, generatorLagMs = 0) {
  const total = figuresOf([{ latencyMs: 100, outputTokens: 1 }], dropped, 100);
  return { total, generatorLagMs, stoppedBy: "calls" } as never;
}

it("passes at a threshold and fails past it", () => {
  expect(failuresOf(run(0), { p95: 100, p99: 100, errorRate: 0 })).toEqual([]);
  expect(failuresOf(run(0), { p99: 99 })).toEqual(["Latency p99 is 100.0 ms, over --max-p99-ms 99."]);
  expect(failuresOf(run(1), { errorRate: 0.4 })).toEqual(["The error rate is 0.500, over --max-error-rate 0.4."]);
});

it("does not let dropped calls pass a latency threshold", () => {
  expect(failuresOf(run(1), { p95: 500 })).toEqual([expect.stringContaining("dropped")]);
});

it("warns only when the generator was over 50 ms behind", () => {
  expect(warningsOf(run(0, 50), {} as never)).toEqual([]);
  expect(warningsOf(run(0, 51), {} as never)).toEqual([expect.stringContaining("fell behind by up to 51 ms")]);
});
