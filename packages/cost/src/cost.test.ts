import { type Complete, completion, compose, LlmError, type Note, type Usage } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { gemini } from "@llayer/providers-gemini";
import { openai } from "@llayer/providers-openai";
import { checkLayer } from "@llayer/testing";
import { calcPrice, waitForUpdate } from "@pydantic/genai-prices";
import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { type CostReport, cost, estimateCost, modelInfo } from "./index.js";
import { priceBook, usdOf, worstCaseUsd } from "./prices.js";

const messages = [{ role: "user" as const, content: "x".repeat(372) }]; // estimated at 100 tokens
const request = { model: "m", messages };
const prices = { m: { input: 10, output: 20, cacheRead: 1, cacheWrite: 12, cacheWrite1h: 30 } };
const small = { inputTokens: 1_000, outputTokens: 100 };
const answers =
  (fields: object): Complete =>
  async () =>
    completion("ok", { usage: small, ...fields });
const priced = async (provider: string, model: string, usage: Usage = small) =>
  (await cost()(answers({ provider, model, usage }))({ model, messages })).cost;
const wire = (body: object) => ({
  apiKey: "made-up",
  baseUrl: "http://127.0.0.1:1",
  fetch: async () => Response.json(body),
});
afterEach(() => vi.useRealTimers());

it("obeys the laws", () =>
  checkLayer(() => cost(), {
    badOptions: {
      prices: () => cost({ prices: { m: { input: -1, output: 1 } } }),
      maxKeys: () => cost({ maxKeys: 0 }),
    },
  }));

it("prices 900 cached tokens of 1,000 alike, whichever way the provider counts", async () => {
  const viaOpenai = openai(
    wire({
      choices: [{ index: 0, message: { role: "assistant", content: "ok" }, finish_reason: "stop" }],
      usage: { prompt_tokens: 1_000, completion_tokens: 10, prompt_tokens_details: { cached_tokens: 900 } },
    }),
  );
  const viaAnthropic = anthropic(
    wire({
      type: "message",
      role: "assistant",
      content: [{ type: "text", text: "ok" }],
      stop_reason: "end_turn",
      usage: { input_tokens: 100, cache_read_input_tokens: 900, output_tokens: 10 },
    }),
  );
  for (const provider of [viaOpenai, viaAnthropic])
    expect((await cost({ prices })(provider)(request)).cost).toBe(0.0021);
});

it("bills Gemini's thoughts as output, once", async () => {
  const provider = gemini(
    wire({
      candidates: [{ content: { role: "model", parts: [{ text: "ok" }] }, finishReason: "STOP" }],
      usageMetadata: { promptTokenCount: 10, candidatesTokenCount: 20, thoughtsTokenCount: 100 },
    }),
  );
  expect(await cost({ prices })(provider)(request)).toMatchObject({
    cost: 0.0025,
    usage: { outputTokens: 120, reasoningTokens: 100 },
  });
});

it("prices both kinds of cache write, under the dated name that the reply reports", async () => {
  const usage = { inputTokens: 1_000, cacheWriteTokens: 500, cacheWrite1hTokens: 200, outputTokens: 0 };
  expect((await cost({ prices })(answers({ usage, model: "m-2026-01-31" }))(request)).cost).toBe(0.0146);
});

it("charges an aborted stream for its input and what was seen", async () => {
  const controller = new AbortController();
  const reports: CostReport[] = [];
  const complete = cost({ prices, onCost: (report) => reports.push(report) })(async (_request, call) => {
    await call?.onEvent?.({ type: "text", text: "y".repeat(40) });
    throw call?.signal?.reason;
  });
  await expect(complete(request, { signal: controller.signal, onEvent: () => controller.abort("left") })).rejects.toBe(
    "left",
  );
  expect(reports).toMatchObject([{ usd: 0.0012, estimated: true, failed: true }]);
});

it("charges nothing for a refusal, a cached reply or a canned one", async () => {
  const layer = cost({ prices });
  await expect(layer(() => Promise.reject(new LlmError("rate-limit", "no")))(request)).rejects.toThrow("no");
  expect((await layer(answers({ cached: true }))(request)).cost).toBe(0);
  expect((await layer(answers({ degraded: true, cost: 0 }))(request)).cost).toBe(0);
  expect(layer.totals()).toMatchObject({ usd: 0, attempts: 3, inputTokens: 0, unpriced: 0 });
});

it.each([
  ["openai", "no-such-model"],
  ["anthropic", "claude-sonnet-4-5-ultra"],
  ["anthropic", "claude-sonnet-4-55"],
  ["azure", "my-o4-mini-deployment"],
  ["ollama", "deepseek-r1"],
  ["gemini", "gemma-3"],
  ["openai", "constructor"],
])("leaves %s %s unpriced", async (provider, model) => expect(await priced(provider, model)).toBeUndefined());

it.each([
  ["gemini", "google", "gemini-2.5-flash"],
  ["xai", "x-ai", "grok-4.3"],
  ["azure", "azure", "gpt-4o-mini-2024-07-18"],
  ["bedrock", "aws", "us.anthropic.claude-sonnet-4-5-20250929-v1:0"],
  ["bedrock", "aws", "eu.amazon.nova-lite-v1:0"],
  ["anthropic", "anthropic", "claude-haiku-4-5-20251001"],
  ["my-proxy", "openai", "gpt-4o"],
  ["my-proxy", "openai", "text-embedding-3-small"],
  ["openai", "openai", "ft:gpt-4o-mini-2024-07-18:acme::a1"],
])("finds %s as %s for %s", async (provider, providerId, model) => {
  const listed = calcPrice({ input_tokens: 1_000, output_tokens: 100 }, model, { providerId });
  expect(await priced(provider, model)).toBeCloseTo(listed?.total_price ?? Number.NaN, 12);
});

it("agrees with the catalogue's own arithmetic, at every tier and hour, and stays within the worst case", async () => {
  const models = ((await waitForUpdate()) ?? []).flatMap((provider) =>
    provider.models.map(({ id }) => [provider.id, id] as const),
  );
  vi.useFakeTimers({ toFake: ["Date"] });
  let compared = 0;
  for (const [providerId, model] of models) {
    const card = await priceBook().cardFor(providerId, model);
    if (!card) continue;
    for (const [inputTokens, time] of [
      [5_000, "2026-01-05T12:00Z"],
      [900_000, "2026-12-05T20:00Z"],
    ] as const) {
      vi.setSystemTime(time);
      const usd = usdOf(card, {
        inputTokens,
        cacheReadTokens: 900,
        cacheWriteTokens: 700,
        cacheWrite1hTokens: 300,
        outputTokens: 500,
        reasoningTokens: 200,
      });
      const listed = calcPrice(
        {
          input_tokens: inputTokens,
          cache_read_tokens: 900,
          cache_write_tokens: 700,
          cache_write_1h_tokens: 300,
          output_tokens: 500,
          output_reasoning_tokens: 200,
        },
        model,
        { providerId },
      );
      expect(usd, model).toBeCloseTo(listed?.total_price ?? Number.NaN, 9);
      expect(usd, model).toBeLessThanOrEqual(worstCaseUsd(card, inputTokens, 500) + 1e-12);
    }
    compared++;
  }
  expect(compared).toBeGreaterThan(models.length * 0.8);
}, 30_000);

it("notes an attempt once when two meters are stacked", async () => {
  const notes: Note[] = [];
  await compose(cost({ prices }), cost({ prices }))(answers({}))(request, { onNote: (note) => notes.push(note) });
  expect(notes).toEqual([
    {
      layer: "cost",
      type: "cost",
      model: "m",
      provider: "unknown",
      usd: 0.012,
      usage: small,
      estimated: false,
      failed: false,
    },
  ]);
});

it("loses nothing from its totals past maxKeys", () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom("a", "b", "c", "d", "__proto__", undefined)), async (users) => {
      const layer = cost({ prices, maxKeys: 2 });
      for (const user of users) await layer(answers({}))(request, user ? { metadata: { user } } : {});
      const rows = Object.values(layer.totals().byUser);
      expect(rows.length).toBeLessThanOrEqual(4);
      expect(rows.reduce((sum, row) => sum + row.usd, 0)).toBeCloseTo(users.length * 0.012, 9);
    }),
    { seed: 1, numRuns: 30 },
  ));

it("estimates before a call, and describes a model", async () => {
  expect(await estimateCost({ ...request, maxTokens: 50 }, { prices })).toEqual({
    usd: 0.002,
    inputTokens: 100,
    outputTokens: 50,
  });
  expect(await estimateCost(request)).toEqual({ inputTokens: 100, outputTokens: 1_000 });
  expect(await modelInfo("gpt-4o-mini")).toMatchObject({ price: { input: 0.15, output: 0.6 }, contextWindow: 128_000 });
  expect(await modelInfo("m")).toBeUndefined();
});
