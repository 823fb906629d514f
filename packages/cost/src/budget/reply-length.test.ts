import { type ChatRequest, type Complete, completion, estimateTokens, LlmError } from "@llayer/core";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { type BudgetOptions, budget, memoryBudgetStore } from "../index.js";

// Ten dollars a million output tokens, as for gpt-4o.
const prices = { m: { input: 0, output: 10 } };
const ask = (model: string, content = "Hi"): ChatRequest => ({ model, messages: [{ role: "user", content }] });
const daily = (usd: number, rest: Partial<BudgetOptions> = {}) =>
  budget({ limits: [{ usd, per: "day" }], prices, ...rest });
const writes = (wanted: number, window = Number.POSITIVE_INFINITY) =>
  vi.fn<Complete>(async (request) => {
    const inputTokens = estimateTokens(request);
    if (inputTokens + (request.maxTokens ?? 0) > window) throw new LlmError("context-length", "Too long.");
    await new Promise((resolve) => setTimeout(resolve));
    const outputTokens = Math.min(wanted, request.maxTokens ?? wanted, window - inputTokens);
    const finishReason = outputTokens < wanted ? "length" : "stop";
    return completion("ok", { usage: { inputTokens, outputTokens }, finishReason });
  });

it.each(["m", "gpt-4o", "gpt-4", "gpt-5", "claude-opus-4-6"])(
  "passes a request for %s on unchanged while there is room to spare",
  async (model) => {
    const provider = writes(8_000);
    const request = ask(model);
    expect((await daily(10)(provider)(request)).finishReason).toBe("stop");
    expect(provider.mock.calls[0]?.[0]).toBe(request);
  },
);

it("gives a long reply most of a small budget, and marks one that the money cuts", async () => {
  expect(await daily(0.25)(writes(19_000))(ask("m"))).toMatchObject({ finishReason: "stop" });
  expect(await daily(0.25)(writes(30_000))(ask("m"))).toMatchObject({ degraded: true, cost: 0.2 });
});

it("keeps an explicit default", async () => {
  expect((await daily(10, { defaultMaxTokens: 500 })(writes(8_000))(ask("m"))).usage?.outputTokens).toBe(500);
});

it.each([0.65, 0.7, 0.75, 0.8, 0.9, 5])("never asks for more than a known window holds, with $%d", async (usd) => {
  for (const options of [{}, { defaultMaxTokens: 4_096 }]) {
    const provider = writes(100, 8_192);
    expect((await daily(usd, options)(provider)(ask("gpt-4", "word ".repeat(4_000)))).finishReason).toBe("stop");
    expect(provider).toHaveBeenCalledOnce();
  }
});

it("takes its limit back where the provider says that the model cannot reach it", async () => {
  expect((await daily(0.25)(writes(100, 4_096))(ask("m"))).finishReason).toBe("stop");
  const refusing =
    (message: string): Complete =>
    (request) =>
      request.maxTokens ? Promise.reject(new LlmError("bad-request", message)) : writes(100)(request);
  await daily(0.25)(refusing("max_tokens is too large: 20000. This model supports at most 8192."))(ask("m"));
  await expect(daily(0.25)(refusing("Unsupported parameter: 'max_tokens'."))(ask("m"))).rejects.toThrow("Unsupported");
});

it("refuses no call because others were given room for long replies", async () => {
  const complete = daily(1)(writes(100));
  const requests = Array.from({ length: 24 }, (_, at) => ({ ...ask("m"), ...(at % 3 === 2 && { maxTokens: 4_096 }) }));
  const replies = await Promise.all(requests.map((request) => complete(request)));
  expect(replies.map(({ finishReason }) => finishReason)).toEqual(Array(24).fill("stop"));
});

it("lowers a client's large limit to what is left, if asked to", async () => {
  const request = { ...ask("m"), maxTokens: 64_000 };
  await expect(daily(0.5)(writes(10))(request)).rejects.toThrow("lowerMaxTokens");
  const provider = writes(45_000);
  const layer = daily(0.5, { lowerMaxTokens: true });
  for (const _ of [1, 2]) expect(await layer(provider)(request)).toMatchObject({ degraded: true });
  expect(provider.mock.calls.map(([sent]) => sent.maxTokens)).toEqual([40_000, 8_000]);
  await daily(0.65, { lowerMaxTokens: true })(provider)(request);
  expect(provider.mock.lastCall?.[0]).toBe(request);
});

it("reserves for the tier and the searches that a request asks for", async () => {
  const request = { ...ask("gpt-5"), maxTokens: 1_000 };
  const within = (openai: Record<string, unknown>) =>
    daily(0.015)(writes(1))({ ...request, providerOptions: { openai } });
  await within({ service_tier: "flex", tools: [{ type: "function", parameters: { web_search: {} } }] });
  await expect(within({ service_tier: "priority" })).rejects.toMatchObject({ code: "limit" });
  await expect(within({ tools: [{ type: "web_search" }], max_tool_calls: 1 })).rejects.toMatchObject({ code: "limit" });
});

it("holds the bill, whatever the mix of limits, waits and processes", () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({ maxWaitMs: fc.constantFrom(undefined, 0, 5_000), lowerMaxTokens: fc.boolean() }),
      fc.integer({ min: 1, max: 300 }),
      fc.array(fc.tuple(fc.option(fc.integer({ min: 1, max: 90_000 }), { nil: undefined }), fc.nat(131_072)), {
        maxLength: 20,
      }),
      async (options, cents, calls) => {
        vi.useFakeTimers({ now: 0 });
        const store = memoryBudgetStore();
        const layers = [0, 1].map(() => daily(cents / 100, { ...options, name: "n", store }));
        const ends = Promise.allSettled(
          calls.map(([maxTokens, wanted], at) => layers[at % 2]?.(writes(wanted + 1))({ ...ask("m"), maxTokens })),
        );
        await vi.runAllTimersAsync().finally(vi.useRealTimers);
        const tokens = (await ends).map((end) => (end.status === "fulfilled" && end.value?.usage?.outputTokens) || 0);
        expect(tokens.reduce((sum, each) => sum + each, 0)).toBeLessThanOrEqual(cents * 1_000);
      },
    ),
    { seed: 7, numRuns: 80 },
  ));

it("reserves for what a client's own format asks, and for no answer where it asks for none", async () => {
  const provider = writes(0);
  const complete = daily(0.015)(provider);
  const request = { ...ask("gpt-5"), maxTokens: 1_000 };
  for (const mark of [
    { choices: 2 },
    { settings: { service_tier: "priority" } },
    { fields: { tools: [{ type: "web_search" }] } },
  ]) {
    await expect(complete({ ...request, native: { format: "openai-chat", ...mark } })).rejects.toThrow("never fit");
  }
  const embedding = { ...ask("gpt-5"), purpose: "embed" } as const;
  await complete(embedding);
  expect(provider.mock.lastCall?.[0]).toBe(embedding);
  expect((await daily(0)(provider)({ ...ask("unlisted"), purpose: "count" })).cost).toBe(0);
});
