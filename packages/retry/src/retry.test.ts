import { LlmError, type Note, type StreamEvent } from "@llayer/core";
import { checkLayer, mock } from "@llayer/testing";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { type RetryOptions, retry } from "./index.js";

const request = { messages: [] };
const down = new LlmError("server", "Down.", { status: 503 });

it("obeys the laws", () =>
  checkLayer(() => retry(), {
    badOptions: {
      attempts: () => retry({ attempts: 0 }),
      baseMs: () => retry({ baseMs: Number.NaN }),
      ratio: () => retry({ retryBudget: { ratio: -1 } }),
    },
  }));

describe("on fake time", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  async function run(model: ReturnType<typeof mock>, options?: RetryOptions, call = {}) {
    const notes: Note[] = [];
    const began = Date.now();
    const outcome = retry(options)(model)(request, { ...call, onNote: (note) => notes.push(note) }).catch(
      (error) => error,
    );
    await vi.runAllTimersAsync();
    return { outcome: await outcome, notes, elapsedMs: Date.now() - began };
  }

  it("tries three times, says what it did, and rethrows the same error", async () => {
    const model = mock(down);
    const { outcome, notes } = await run(model);
    expect(outcome).toBe(down);
    expect(model.calls).toHaveLength(3);
    const details = { layer: "retry", kind: "server", status: 503 };
    expect(notes).toEqual([
      { ...details, type: "retry", attempt: 1, waitMs: expect.any(Number) },
      { ...details, type: "retry", attempt: 2, waitMs: expect.any(Number) },
      { ...details, type: "gave-up", attempt: 3, reason: "attempts" },
    ]);
  });

  it.each([
    [0, [50, 100, 150, 150]],
    [0.9999, [100, 200, 300, 300]],
  ])("doubles the wait up to maxMs, with jitter %d", async (random, waits) => {
    const spy = vi.spyOn(Math, "random").mockReturnValue(random);
    const { notes, elapsedMs } = await run(mock(down), { attempts: 5, baseMs: 100, maxMs: 300 });
    spy.mockRestore();
    expect(notes.slice(0, -1).map((note) => note.waitMs)).toEqual(waits);
    expect(elapsedMs).toBe(waits.reduce((sum, wait) => sum + wait));
  });

  it.each([
    { "retry-after": "40" },
    { "retry-after-ms": "40000" },
    { "retry-after": "Mon, 01 Jan 2024 00:00:40 GMT", date: "Mon, 01 Jan 2024 00:00:00 GMT" },
    { "x-ratelimit-remaining-tokens": "0", "x-ratelimit-reset-tokens": "40s" },
  ])("waits as long as %j asks", async (headers) => {
    const { outcome, elapsedMs } = await run(mock(Object.assign(new Error(), { status: 429, headers }), "Yes."));
    expect(outcome.text).toBe("Yes.");
    expect(elapsedMs).toBeGreaterThanOrEqual(40_000);
    expect(elapsedMs).toBeLessThanOrEqual(44_000);
  });

  it("fails at once on a wait of three days, and tells the delay", async () => {
    const error = Object.assign(new Error(), { status: 429, headers: { "retry-after": "259200" } });
    const { outcome, notes, elapsedMs } = await run(mock(error));
    expect(outcome).toBe(error);
    expect(elapsedMs).toBe(0);
    expect(notes).toMatchObject([{ type: "gave-up", reason: "wait-too-long", retryAfterMs: 259_200_000 }]);
  });

  it("lets shouldRetry overrule the kind of error either way", async () => {
    const bug = new TypeError("Oops.");
    expect((await run(mock(bug, "Yes."), { shouldRetry: () => undefined })).outcome).toBe(bug);
    expect((await run(mock(bug, "Yes."), { shouldRetry: () => true })).outcome.text).toBe("Yes.");
    expect((await run(mock(down, "Yes."), { shouldRetry: async () => false })).outcome).toBe(down);
  });

  it.each([
    [false, ["Half"], "output-sent"],
    [true, ["Half", "reset", "Whole"], undefined],
  ])("starts a cut stream over only if restartable (%s)", async (restartable, expected, reason) => {
    const seen: string[] = [];
    const onEvent = (event: StreamEvent) => void seen.push(event.type === "text" ? event.text : event.type);
    const { notes } = await run(mock({ text: "Half", error: down }, "Whole"), {}, { restartable, onEvent });
    expect(seen).toEqual(expected);
    expect(notes[0]?.reason).toBe(reason);
  });

  it("wraps any function, even one that throws before its promise", async () => {
    let tries = 0;
    const length = retry()((text: string) => {
      if (++tries < 3) throw new Error("Flaky.");
      return Promise.resolve(text.length);
    })("four");
    await vi.runAllTimersAsync();
    expect(await length).toBe(4);
  });

  async function outage(calls: number, inBurst: boolean, layer = retry()) {
    let requests = 0;
    const complete = layer(async () => {
      requests++;
      await new Promise((resolve) => setTimeout(resolve, 100));
      throw down;
    });
    for (let count = 0; count < calls; count++) {
      complete(count).catch(() => {});
      if (!inBurst) await vi.runAllTimersAsync();
    }
    await vi.runAllTimersAsync();
    return requests / calls;
  }

  it.each([
    [200, true],
    [200, false],
    [1_000, true],
    [1_000, false],
  ])("sends under 1.2 requests a call in an outage of %i calls (burst: %s)", async (calls, inBurst) => {
    const load = await outage(calls, inBurst);
    expect(load).toBeGreaterThan(1);
    expect(load).toBeLessThan(1.2);
  });

  it("retries everything with the budget off", async () => {
    expect(await outage(200, true, retry({ retryBudget: false }))).toBe(3);
  });

  it("lets a quiet program always retry, even after an outage has spent the budget", async () => {
    const layer = retry();
    await outage(200, true, layer);
    vi.advanceTimersByTime(60_000);
    for (let count = 0; count < 30; count++) {
      expect(await outage(1, false, layer)).toBe(3);
      vi.advanceTimersByTime(15_000);
    }
  });
});

it("does not let calls to a healthy target earn retries against a dead one", async () => {
  const layer = retry({ baseMs: 0, retryBudget: { ratio: 0.1, minRetries: 0 } });
  const healthy = layer(async () => "ok");
  let requests = 0;
  const dead = layer(async () => {
    requests++;
    throw new LlmError("server", "down");
  });
  vi.useRealTimers();
  for (let call = 0; call < 1_000; call++) await healthy("hi");
  await Promise.allSettled(Array.from({ length: 100 }, () => dead("hi")));
  expect(requests).toBe(110);
});
