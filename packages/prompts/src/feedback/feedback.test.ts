import { completion } from "@llayer/core";
import { expect, it, onTestFinished, vi } from "vitest";
import { feedback, prompt } from "../index.js";

const run = (version, complete, callId) =>
  prompt({ name: "p", version, template: "x" }).run(complete, {}, { metadata: { callId } });

it("compares versions on quality, latency and cost", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const ratings = feedback();
  const taking = (ms, fields) =>
    ratings.track(async () => {
      vi.advanceTimersByTime(ms);
      return completion("ok", fields);
    });
  await run("1", taking(100, { cost: 1 }), "a");
  await run("1", taking(300, { cost: 3 }), "b");
  await run("1", taking(0, { cost: 0, cached: true }), "c");
  await expect(
    run(
      "2",
      ratings.track(() => Promise.reject(new Error("down"))),
      "d",
    ),
  ).rejects.toThrow("down");
  for (const [id, score] of [
    ["a", 0],
    ["a", 1],
    ["b", 0],
  ] as const)
    ratings.record(id, score);
  const quality = { mean: 0.5, low: expect.closeTo(0.0945, 3), high: expect.closeTo(0.9055, 3) };
  expect(ratings.compare("p")).toEqual([
    { version: "1", calls: 3, errors: 0, rated: 2, quality, latencyMs: { p50: 100, p95: 300 }, meanCostUsd: 2 },
    { version: "2", calls: 1, errors: 1, rated: 0 },
  ]);
});

it("forgets the oldest call, and counts no version past the limit", async () => {
  const ratings = feedback({ maxCalls: 1, maxVariants: 1 });
  for (const [version, id] of ["1a", "1b", "2c"])
    await run(
      version,
      ratings.track(async () => completion("ok")),
      id,
    );
  expect(["a", "b", "c"].map((id) => ratings.record(id, 1))).toEqual([false, true, false]);
});
