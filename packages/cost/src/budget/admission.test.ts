import { type ChatRequest, type Complete, completion, type Note } from "@llayer/core";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { type BudgetOptions, budget, memoryBudgetStore } from "../index.js";

// A dollar for 1,000 output tokens.
const prices = { m: { input: 0, output: 1_000 } };
const asking = (maxTokens?: number): ChatRequest => ({ model: "m", messages: [], maxTokens });
const daily = (usd: number, rest: Partial<BudgetOptions> = {}) =>
  budget({ limits: [{ usd, per: "day" }], prices, ...rest });
const takes =
  (ms: number, wanted: number): Complete =>
  async ({ maxTokens = wanted }) => {
    await new Promise((resolve) => setTimeout(resolve, ms));
    const usage = { inputTokens: 0, outputTokens: Math.min(wanted, maxTokens) };
    return completion("ok", { model: "m", usage, finishReason: maxTokens < wanted ? "length" : "stop" });
  };

async function outcomes(calls: Promise<{ finishReason: string }>[]) {
  const all = Promise.all(calls.map((call) => call.then(({ finishReason }) => finishReason).catch((error) => error)));
  await vi.runAllTimersAsync();
  return all;
}

beforeEach(() => void vi.useFakeTimers({ now: Date.UTC(2028, 1, 10) }));
afterEach(() => {
  expect(vi.getTimerCount()).toBe(0);
  vi.useRealTimers();
});

describe.each([1, 3])("with maxWaitMs, in %d processes", (count) => {
  function fleet(usd: number, maxWaitMs: number) {
    const shared = count > 1 && { name: "n", store: memoryBudgetStore() };
    const layers = Array.from({ length: count }, () => daily(usd, { maxWaitMs, ...shared }));
    return (index: number) => layers[index % count] as (typeof layers)[0];
  }

  it("answers sixty cheap calls with large limits, and changes none", async () => {
    const layer = fleet(2, 5_000);
    const provider = vi.fn(takes(20, 10));
    const request = asking(1_000);
    const calls = Array.from({ length: 60 }, (_, index) => layer(index)(provider)(request));
    expect(await outcomes(calls)).toEqual(Array(60).fill("stop"));
    expect(provider.mock.calls.every(([sent]) => sent === request)).toBe(true);
    expect(await layer(0).status()).toMatchObject([{ spent: 0.6, reserved: 0 }]);
  });

  it("refuses those who wait as soon as the money is really spent", async () => {
    const layer = fleet(2, 600_000);
    const startedAt = Date.now();
    const ends = await outcomes([0, 1, 2, 3, 4].map((index) => layer(index)(takes(20, 1_000))(asking(1_000))));
    expect(ends.filter((end) => end === "stop")).toHaveLength(2);
    expect(ends.at(-1).retryAfterMs).toBeGreaterThan(86_000_000);
    expect(Date.now() - startedAt).toBeLessThan(1_000);
  });

  it("waits for a whole reply's money, where a short one could start now", async () => {
    const layer = fleet(5, 5_000);
    const calls = [layer(0)(takes(20, 1))(asking(4_900)), layer(1)(takes(20, 3_000))(asking())];
    expect(await outcomes(calls)).toEqual(["stop", "stop"]);
  });
});

it("admits in order of arrival, lets a waiting call leave, and notes the wait", async () => {
  const complete = daily(1, { maxWaitMs: 1_000 })(takes(20, 0));
  const leaving = new AbortController();
  const waits: unknown[] = [];
  const call = (name: string) => ({
    onNote: ({ type, waitMs }: Note) => void (type === "waited" && waits.push([name, waitMs])),
  });
  const calls = [
    complete(asking(600)),
    complete(asking(1_000), { signal: leaving.signal }),
    complete(asking(1_000), call("large")),
    complete(asking(100), call("small")),
  ];
  await vi.advanceTimersByTimeAsync(5);
  leaving.abort("left");
  expect(await outcomes(calls)).toEqual(["stop", "left", "stop", "stop"]);
  expect(waits).toEqual([
    ["large", 20],
    ["small", 40],
  ]);
});

it("holds up neither another user nor a higher priority", async () => {
  const limits = [{ usd: 2, per: "day", by: "user", shedAt: 0.5 }] as const;
  const provider = vi.fn(takes(20, 0));
  const complete = daily(0, { limits, maxWaitMs: 1_000 })(provider);
  const low = { user: "a", priority: "low" };
  const calls = [low, low].map((metadata) => complete(asking(1_000), { metadata }));
  await vi.advanceTimersByTimeAsync(1);
  calls.push(...["a", "b"].map((user) => complete(asking(1_000), { metadata: { user } })));
  await vi.advanceTimersByTimeAsync(1);
  expect(provider).toHaveBeenCalledTimes(3);
  expect(await outcomes(calls)).toEqual(Array(4).fill("stop"));
});

it("hints at how long calls take when the money is only reserved", async () => {
  const layer = daily(1, { maxWaitMs: 100 });
  await outcomes([layer(takes(3_000, 0))(asking(1_000))]);
  const [, refused] = await outcomes([1, 2].map(() => layer(takes(3_000, 0))(asking(1_000))));
  expect(refused).toMatchObject({ code: "limit", retryAfterMs: 3_000, message: expect.stringContaining("maxWaitMs") });
});

it("gives no wait and no hint to a call that can never fit", async () => {
  const complete = daily(1, { maxWaitMs: 1_000 })(takes(20, 0));
  const running = [complete(asking(1_000)), complete(asking(1_000))];
  await vi.advanceTimersByTimeAsync(1);
  const error = await complete(asking(64_000)).catch((thrown) => thrown);
  expect(error.message).toContain("never fit");
  expect(error.retryAfterMs).toBeUndefined();
  await outcomes(running);
});
