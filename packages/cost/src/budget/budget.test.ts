import { type BudgetStore, type ChatRequest, type Complete, completion, LlmError, type Note } from "@llayer/core";
import { checkLayer } from "@llayer/testing";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { type BudgetAlert, type BudgetOptions, budget, memoryBudgetStore } from "../index.js";

// A dollar for 1,000 output tokens.
const prices = { m: { input: 0, output: 1_000 } };
const open: ChatRequest = { model: "m", messages: [{ role: "user", content: "Hi" }] };
const dollar = { ...open, maxTokens: 1_000 };
const daily = (usd: number, rest: Partial<BudgetOptions> = {}) =>
  budget({ limits: [{ usd, per: "day" }], prices, ...rest });
const used = (outputTokens: number, inputTokens = 0) =>
  completion("ok", { model: "m", finishReason: "length", usage: { inputTokens, outputTokens } });
const usesAll: Complete = async ({ maxTokens = 1e6 }) => used(maxTokens);
const slow =
  (ms: number, tokens: number): Complete =>
  () =>
    new Promise((resolve) => setTimeout(resolve, ms, used(tokens)));
const as = (metadata: Record<string, string>) => ({ metadata });

function flaky() {
  const inner = memoryBudgetStore();
  const state = { down: false, losesAnswers: false };
  const wrap =
    (operation: (...args: unknown[]) => unknown) =>
    async (...args: unknown[]) => {
      if (state.down) throw new Error("down");
      const answer = operation(...args);
      if (state.losesAnswers) throw new Error("lost");
      return answer;
    };
  const store = Object.fromEntries(
    Object.entries(inner).map(([name, operation]) => [name, wrap(operation)]),
  ) as unknown as BudgetStore;
  return { state, shared: { name: "n", store } };
}

it.each([false, true])("obeys the laws of layers (with a store: %s)", (hasStore) =>
  checkLayer(() => daily(100, { defaultPrice: { input: 1, output: 1 }, ...(hasStore && flaky().shared) }), {
    badOptions: {
      usd: () => daily(-1),
      alertAt: () => daily(1, { alertAt: [50] }),
      name: () => daily(1, { store: memoryBudgetStore() }),
    },
  }),
);

it("refuses a model with no price, unless there is a default", async () => {
  const request = { ...dollar, model: "no-such-model" };
  await expect(daily(5)(usesAll)(request)).rejects.toMatchObject({ kind: "budget", code: "unknown-price" });
  const answer: Complete = async () => ({ ...used(500), model: request.model });
  expect((await daily(5, { defaultPrice: prices.m })(answer)(request)).cost).toBe(0.5);
});

it("never passes a shared limit, however calls interleave", () =>
  fc.assert(
    fc.asyncProperty(
      fc.scheduler(),
      fc.array(
        fc.record({ maxTokens: fc.option(fc.integer({ min: 1, max: 900 }), { nil: undefined }), fails: fc.boolean() }),
        { minLength: 1, maxLength: 25 },
      ),
      async (scheduler, calls) => {
        const { shared } = flaky();
        const layers = [daily(2, shared), daily(2, shared)];
        let billed = 0;
        const runs = calls.map(async ({ maxTokens, fails }, index) => {
          await scheduler.schedule(Promise.resolve());
          return layers[index % 2]?.(async (request) => {
            await scheduler.schedule(Promise.resolve());
            if (fails) throw new LlmError("server", "No.");
            billed += request.maxTokens ?? 1e6;
            return usesAll(request);
          })({ ...open, maxTokens });
        });
        await scheduler.waitFor(Promise.allSettled(runs));
        expect(billed).toBeLessThanOrEqual(2_000);
        if (calls.every(({ fails }) => !fails)) expect(billed).toBeGreaterThan(0);
        expect(await layers[0]?.status()).toMatchObject([{ spent: billed / 1_000, reserved: 0 }]);
      },
    ),
    { seed: 4, numRuns: 60 },
  ));

describe("a minute before the month ends", () => {
  beforeEach(() => void vi.useFakeTimers({ now: Date.UTC(2028, 1, 29, 23, 59) }));
  afterEach(() => void vi.useRealTimers());

  it("refuses calls that fit alone but not together, and shows reserved apart from spent", async () => {
    const layer = budget({ limits: [{ usd: 2.5, per: "month" }], prices });
    const complete = layer(slow(10, 100));
    const running = [complete(dollar), complete(dollar)];
    await expect(complete(dollar)).rejects.toMatchObject({ kind: "budget", retryAfterMs: 60_000 });
    expect(await layer.status()).toMatchObject([
      { spent: 0, reserved: 2, remaining: 0.5, resetsAt: Date.UTC(2028, 2) },
    ]);
    await vi.advanceTimersByTimeAsync(10);
    expect((await Promise.all(running))[0]?.cost).toBe(0.1);
    expect(await layer.status()).toMatchObject([{ spent: 0.2, reserved: 0 }]);
    vi.advanceTimersByTime(60_000);
    expect(await layer.status()).toMatchObject([{ spent: 0, remaining: 2.5 }]);
  });

  it("sets maxTokens to what is left, and marks a reply that this cuts", async () => {
    const notes: Note[] = [];
    const complete = daily(5)(usesAll);
    const call = { onNote: (note: Note) => void notes.push(note) };
    expect((await complete(open, call)).degraded).toBeUndefined();
    expect((await complete(open, call)).degraded).toBe(true);
    expect(notes.filter(({ type }) => type === "max-tokens").map(({ maxTokens }) => maxTokens)).toEqual([4_096, 904]);
    await expect(complete(open)).rejects.toMatchObject({ code: "limit" });
  });

  it.each<Partial<ChatRequest>>([
    { providerOptions: { openai: { n: 2 } } },
    { providerOptions: { gemini: { generationConfig: { maxOutputTokens: 2_000 } } } },
    { messages: [{ role: "user", content: "語".repeat(200) }] },
    { messages: [{ role: "user", content: [{ type: "image", url: "https://example.com/a.png" }] }] },
  ])("reserves for all that can raise the bill (%#)", async (extra) => {
    const complete = daily(1.5, { prices: { m: { input: 1_000, output: 1_000 } } })(usesAll);
    await expect(complete({ ...dollar, ...extra })).rejects.toMatchObject({ code: "limit" });
    await expect(complete(dollar)).resolves.toBeDefined();
  });

  it("takes an asynchronous count, and records and notes an overrun", async () => {
    const layer = daily(1, { prices: { m: { input: 1_000, output: 0 } }, estimate: async () => 500 });
    const onNote = vi.fn();
    await layer(async () => used(0, 700))(dollar, { onNote });
    expect(onNote).toHaveBeenCalledWith({ layer: "budget", type: "overrun", reservedUsd: 0.5, usd: 0.7 });
    expect(await layer.status()).toMatchObject([{ spent: 0.7 }]);
  });

  it("gives each caller a plan, sheds low priorities, and keeps live counters at maxKeys", async () => {
    const complete = daily(0, { limits: () => [{ usd: 2, per: "day", by: "user", shedAt: 0.5 }], maxKeys: 1 })(usesAll);
    await complete(dollar, as({ user: "a", priority: "low" }));
    await expect(complete(dollar, as({ user: "a", priority: "low" }))).rejects.toMatchObject({ code: "shed" });
    await expect(complete(dollar, as({ user: "b" }))).rejects.toMatchObject({ code: "max-keys" });
    await complete(dollar, as({ user: "a" }));
    await expect(complete(dollar, as({ user: "a" }))).rejects.toMatchObject({ code: "limit" });
  });

  it("alerts once among all who share a store", async () => {
    const alerts: BudgetAlert[] = [];
    const options: BudgetOptions = {
      ...flaky().shared,
      limits: [{ usd: 4, per: "day", alertOnly: true }],
      spike: { usd: 5, per: "minute" },
      costlyCallUsd: 2,
      onAlert: (alert) => alerts.push(alert),
    };
    for (const maxTokens of [1_000, 1_000, 1_000, 1_000, 2_000, 1_000])
      await daily(0, options)(usesAll)({ ...open, maxTokens });
    await vi.advanceTimersByTimeAsync(0);
    expect(alerts.map((alert) => (alert.reason === "threshold" ? alert.share : alert.reason))).toEqual([
      0.5,
      0.75,
      0.9,
      1,
      "costly-call",
      "spike",
    ]);
  });

  it.each(["down", "losesAnswers"] as const)(
    "renews a lease, and counts spend once when settling fails (%s)",
    async (fault) => {
      const { state, shared } = flaky();
      const layer = daily(2, { ...shared, leaseMs: 300 });
      const running = layer(slow(1_000, 700))(dollar);
      await vi.advanceTimersByTimeAsync(900);
      expect(await layer.status()).toMatchObject([{ reserved: 1 }]);
      state[fault] = true;
      await vi.advanceTimersByTimeAsync(1_000);
      await running;
      await expect(layer(usesAll)(dollar)).rejects.toMatchObject({ code: "store-failed" });
      state[fault] = false;
      expect(await layer.status()).toMatchObject([{ spent: 0.7, reserved: 0 }]);
      expect(vi.getTimerCount()).toBe(0);
    },
  );

  it("applies the limits locally in an outage, and reports that spend afterwards", async () => {
    const { state, shared } = flaky();
    const layer = daily(1.5, { ...shared, whenStoreFails: "local" });
    state.down = true;
    await layer(usesAll)(dollar);
    await expect(layer(usesAll)(dollar)).rejects.toMatchObject({ code: "limit" });
    state.down = false;
    expect(await layer.status()).toMatchObject([{ spent: 1 }]);
  });

  it("loses no spend in an outage longer than its list of single calls", async () => {
    const { state, shared } = flaky();
    const layer = daily(1, { ...shared, whenStoreFails: "allow" });
    state.down = true;
    await Promise.all(Array.from({ length: 10_050 }, () => dollar).map((request) => layer(usesAll)(request)));
    state.down = false;
    expect(await layer.status()).toMatchObject([{ spent: 10_050 }]);
  });
});

it.each([
  [false, 0],
  [true, 1],
])("with chargeUnseen %s, counts %d dollars for an unstreamed attempt that timed out", async (chargeUnseen, spent) => {
  const layer = daily(10, { chargeUnseen });
  await expect(layer(() => Promise.reject(new LlmError("timeout", "late")))(dollar)).rejects.toThrow("late");
  expect(await layer.status()).toMatchObject([{ spent, reserved: 0 }]);
});
