import { completion, LlmError } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import { budget } from "@llayer/cost";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { runLoad } from "./engine.js";

beforeEach(
  () =>
    void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "performance"] }),
);
afterEach(() => void vi.useRealTimers());

const defaults = {
  mode: "concurrency",
  level: 1,
  calls: 100,
  seconds: 60,
  warmup: 0,
  timeoutMs: 30_000,
  maxInFlight: 1_000,
};

async function load(send, plan = {}, signal = new AbortController().signal) {
  const running = runLoad(send, { ...defaults, ...plan } as never, signal);
  let isDone = false;
  void running.finally(() => {
    isDone = true;
  });
  while (!isDone) await vi.advanceTimersByTimeAsync(1_000);
  expect(vi.getTimerCount()).toBe(0);
  return running;
}

function server(waitMs = () => 100, tokens = 1, gapMs = 20) {
  return vi.fn(async ({ signal, onEvent }) => {
    await sleep(waitMs(), signal);
    for (let index = 0; index < tokens; index++) {
      if (index > 0) await sleep(gapMs, signal);
      onEvent({ type: "text", text: "word" });
    }
    return completion("word".repeat(tokens), { usage: { inputTokens: 0, outputTokens: tokens } });
  });
}

/** Takes 100 ms, but finishes nothing that arrives in the third and fourth seconds until they are over. */
function stalling() {
  const start = performance.now();
  return server(() => {
    const now = performance.now() - start;
    return now >= 2_000 && now < 4_000 ? 4_100 - now : 100;
  });
}

function withCapacity(slots) {
  const freeAt = Array.from({ length: slots }, () => 0);
  return server(() => {
    freeAt.sort((a, b) => a - b);
    freeAt[0] = Math.max(freeAt[0] ?? 0, performance.now()) + 100;
    return freeAt[0] - performance.now();
  });
}

it("reports a server's known latency and token rate", async () => {
  const { total, generatorLagMs } = await load(
    server(() => 300, 11),
    { level: 4, calls: 20 },
  );
  expect(total).toMatchObject({
    succeeded: 20,
    firstTokenMs: { p50: 300, p99: 300 },
    latencyMs: { p50: 500, p99: 500 },
    streamTokensPerSecond: 50,
    callsPerSecond: 8,
    tokensPerSecond: 88,
  });
  expect(generatorLagMs).toBe(0);
});

it("shows a stall at a set arrival rate, which a closed loop hides", async () => {
  const open = await load(stalling(), { mode: "rate", level: 10 });
  expect(open.total.latencyMs).toEqual({ p50: 100, p95: 1_600, p99: 2_000, max: 2_100 });
  const closed = await load(stalling());
  expect(closed.total.latencyMs).toEqual({ p50: 100, p95: 100, p99: 100, max: 2_100 });
});

it("times a late call from when it was due, and reports its own lag", async () => {
  const clock = performance.now.bind(performance);
  let frozenMs = 0;
  const spy = vi.spyOn(performance, "now").mockImplementation(() => clock() + frozenMs);
  setTimeout(() => {
    frozenMs = 500;
  }, 150);
  const run = await load(
    server(() => 10),
    { mode: "rate", level: 10, calls: 5 },
  );
  spy.mockRestore();
  expect(run.samples.map((sample) => sample.latencyMs)).toEqual([10, 10, 510, 410, 310]);
  expect(run.generatorLagMs).toBe(500);
});

it("drops and counts calls that find no room in flight", async () => {
  const send = server(() => 5_000);
  const { total } = await load(send, { mode: "rate", level: 10, calls: 20, maxInFlight: 5 });
  expect(total).toMatchObject({ calls: 20, succeeded: 5, dropped: 15, errorRate: 0.75 });
  expect(send).toHaveBeenCalledTimes(5);
});

it("finds the knee of a server of known capacity, and stops two steps on", async () => {
  const run = await load(withCapacity(4), { mode: "ramp", level: 64, calls: 508 });
  expect(run.steps.map((step) => step.callsPerSecond)).toEqual([10, 20, 40, 40, 40]);
  expect(run).toMatchObject({ knee: 4, stoppedBy: "knee" });
});

it("finds no knee where throughput still grows", async () => {
  const run = await load(withCapacity(16), { mode: "ramp", level: 16, calls: 124 });
  expect(run).toMatchObject({ knee: null, stoppedBy: "calls", total: { calls: 124 } });
});

it("leaves the warm-up out of the figures, but within both bounds", async () => {
  const waits = [900, 900];
  const send = server(() => waits.shift() ?? 100);
  const { total } = await load(send, { calls: 10, warmup: 2 });
  expect(total).toMatchObject({ calls: 8, latencyMs: { max: 100 } });
  expect(send).toHaveBeenCalledTimes(10);
  for (const mode of ["concurrency", "rate"]) {
    const run = await load(server(), { mode, level: mode === "rate" ? 10 : 1, seconds: 1, warmup: 2 });
    expect(run).toMatchObject({ stoppedBy: "time", total: { calls: 8 } });
  }
});

it("keeps timeouts in the percentiles and quick refusals out, even if the abort is ignored", async () => {
  const send = server()
    .mockRejectedValueOnce(new LlmError("rate-limit", "Slow down."))
    .mockRejectedValueOnce(new LlmError("rate-limit", "Slow down."))
    .mockReturnValueOnce(new Promise(() => undefined));
  const { total } = await load(send, { calls: 4, timeoutMs: 700 });
  expect(total).toMatchObject({
    errors: [
      { kind: "rate-limit", count: 2 },
      { kind: "timeout", count: 1 },
    ],
    latencyMs: { p50: 100, max: 700 },
    firstTokenMs: { max: 700 },
  });
});

it("holds the dollar cap with many calls in flight", async () => {
  const send = server(() => 100, 20, 1);
  const cap = budget({ limits: [{ usd: 0.11, per: "month" }], prices: { m: { input: 0, output: 1_000 } } });
  const capped = cap((_request, call) => send(call));
  const request = { model: "m", maxTokens: 20, messages: [] };
  const run = await load((call) => capped(request, call), { level: 50 });
  expect(run).toMatchObject({ stoppedBy: "cap", total: { succeeded: 5, failed: 0 } });
  expect(cap.totals().usd).toBeCloseTo(0.1, 9);
});

it("gives the figures so far when interrupted, without calling a cut step the knee", async () => {
  const interrupt = new AbortController();
  setTimeout(() => interrupt.abort(), 450);
  const run = await load(server(), { mode: "ramp", level: 4, calls: 28 }, interrupt.signal);
  expect(run).toMatchObject({ stoppedBy: "interrupt", unfinished: 2, knee: null, total: { succeeded: 4, failed: 0 } });
});
