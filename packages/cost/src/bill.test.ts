import { type Complete, completion } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { bedrock } from "@llayer/providers-bedrock";
import { gemini } from "@llayer/providers-gemini";
import { azure, openai, openrouter, perplexity, xai } from "@llayer/providers-openai";
import { calcPrice, waitForUpdate } from "@pydantic/genai-prices";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { type CostOptions, cost } from "./index.js";

const messages = [{ role: "user", content: "Hi" }] as const;
const wire = (body: object) => ({
  apiKey: "made-up",
  baseUrl: "http://127.0.0.1:1",
  fetch: async () => Response.json(body),
});
const usdOf = async (provider: Complete, model: string, options?: CostOptions) =>
  (await cost(options)(provider)({ model, messages })).cost;
const near = (usd: number) => expect.closeTo(usd, 9);
const chat = (usage: object, rest: object = {}) => ({
  ...wire({
    choices: [{ index: 0, message: { role: "assistant", content: "ok" }, finish_reason: "stop" }],
    usage: { prompt_tokens: 1_000, completion_tokens: 100, ...usage },
    ...rest,
  }),
  api: "chat" as const,
});
const responses = (usage: object, rest: object = {}) => ({
  ...wire({ status: "completed", output: [], usage: { input_tokens: 1_000, output_tokens: 100, ...usage }, ...rest }),
  api: "responses" as const,
});
const claude = (usage: object) =>
  anthropic(
    wire({
      type: "message",
      content: [{ type: "text", text: "ok" }],
      stop_reason: "end_turn",
      usage: { input_tokens: 1_000, output_tokens: 100, ...usage },
    }),
  );
// What 1,000 tokens in and 100 out cost at the standard tier.
const gpt4o = 0.0035;
const haiku = 0.0015;

beforeEach(() => void vi.useFakeTimers({ toFake: ["Date"], now: Date.UTC(2026, 11, 1) }));
afterEach(() => void vi.useRealTimers());

it.each([
  ["its bill", { cost: 0.004, cost_details: { upstream_inference_cost: 0.004 } }, 0.004],
  ["an own key's cost", { cost: 0, is_byok: true, cost_details: { upstream_inference_cost: 0.004 } }, 0.004],
  ["that and its fee", { cost: 0.0002, is_byok: true, cost_details: { upstream_inference_cost: 0.004 } }, 0.0042],
  ["the list price and its fee", { cost: 0.0002, is_byok: true, cost_details: {} }, gpt4o + 0.0002],
  ["the list price, for a zero", { cost: 0 }, gpt4o],
  ["the list price, for a negative", { cost: -1 }, gpt4o],
  ["the list price, for an absurd sum", { cost: 4_000 }, gpt4o],
])("charges through OpenRouter %s, in both APIs", async (_, usage, usd) => {
  for (const options of [chat(usage), responses(usage)])
    expect(await usdOf(openrouter(options), "openai/gpt-4o")).toEqual(near(usd));
});

it("believes that a free model is free, but not that an own key is", async () => {
  expect(await usdOf(openrouter(chat({ cost: 0 })), "acme/new:free")).toBe(0);
  expect(await usdOf(openrouter(chat({ cost: 0, is_byok: true })), "acme/new")).toBeUndefined();
});

it("takes Perplexity's and xAI's bills, and no other host's", async () => {
  const stated = { cost: { total_cost: 0.0061 } };
  for (const options of [chat(stated), responses(stated)])
    expect(await usdOf(perplexity(options), "sonar")).toBe(0.0061);
  expect(await usdOf(xai(responses({ cost_in_usd_ticks: 65_000_000 })), "grok-4.3")).toBe(0.0065);
  expect(await usdOf(azure(chat({ cost: 7, cost_in_usd_ticks: 0 })), "gpt-4o")).toEqual(near(gpt4o));
});

it("counts every iteration of a Claude call, each at its model's price", async () => {
  const iterations = [
    { type: "compaction", input_tokens: 60_000, output_tokens: 400 },
    { type: "advisor_message", model: "claude-opus-4-6", input_tokens: 2_000, output_tokens: 200 },
  ];
  const answer = { type: "message", input_tokens: 1_000, output_tokens: 100 };
  for (const listed of [iterations, [...iterations, answer]]) {
    expect(await cost()(claude({ iterations: listed }))({ model: "claude-haiku-4-5", messages })).toMatchObject({
      usage: { inputTokens: 63_000, outputTokens: 700 },
      cost: near(0.062 + 0.015 + haiku),
    });
  }
  expect(await usdOf(claude({ iterations: [answer] }), "claude-haiku-4-5")).toEqual(near(haiku));
});

it("prices the tier that the reply reports, as the catalogue does for every model", async () => {
  const { models = [] } = (await waitForUpdate())?.find(({ id }) => id === "openai") ?? {};
  const tiered = models.filter(({ price_variants }) => price_variants?.some(({ when }) => when.service_tier));
  expect(tiered.length).toBeGreaterThan(10);
  for (const { id } of tiered) {
    for (const service_tier of ["default", "priority", "flex", "fast", "scale"]) {
      const options = { providerId: "openai", priceContext: { service_tier } };
      const usd = near(calcPrice({ input_tokens: 1_000, output_tokens: 100 }, id, options)?.total_price ?? Number.NaN);
      expect(await usdOf(openai(chat({}, { service_tier })), id), id).toEqual(usd);
      expect(await usdOf(openai(responses({}, { service_tier })), id), id).toEqual(usd);
    }
  }
});

const google = (usage: object, candidate: object = {}) =>
  gemini(
    wire({
      candidates: [{ content: { parts: [{ text: "ok" }] }, finishReason: "STOP", ...candidate }],
      usageMetadata: { promptTokenCount: 1_000, candidatesTokenCount: 100, ...usage },
    }),
  );
const amazon = (type: string) =>
  bedrock({
    region: "us-east-1",
    ...wire({
      output: { message: { content: [{ text: "ok" }] } },
      stopReason: "end_turn",
      usage: { inputTokens: 1_000, outputTokens: 100 },
      serviceTier: { type },
    }),
  });

it.each([
  ["gemini-2.5-flash", google({}), google({ serviceTier: "priority" }), 1.8],
  ["gemini-2.5-flash", google({ trafficType: "ON_DEMAND" }), google({ trafficType: "ON_DEMAND_FLEX" }), 0.5],
  ["amazon.nova-pro-v1:0", amazon("default"), amazon("priority"), 1.75],
  ["claude-opus-5", claude({ speed: "standard" }), claude({ speed: "fast" }), 2],
])("prices a tier of %s as a multiple (%#)", async (model, standard, tiered, multiple) => {
  expect(await usdOf(tiered, model)).toEqual(near(((await usdOf(standard, model)) ?? Number.NaN) * multiple));
});

it("adds the fees of hosted searches", async () => {
  const search = (type: string) => ({ type: "web_search_call", status: "completed", action: { type } });
  const output = [search("search"), search("open_page"), search("search"), { type: "file_search_call" }];
  expect(await usdOf(openai(responses({}, { output })), "gpt-4o")).toEqual(near(gpt4o + 0.0225));
  const searched = claude({ server_tool_use: { web_search_requests: 3, web_fetch_requests: 1 } });
  expect(await usdOf(searched, "claude-haiku-4-5")).toEqual(near(haiku + 0.03));

  const grounded = google({}, { groundingMetadata: { webSearchQueries: ["a", "b", "a", ""] } });
  for (const [model, fee] of [
    ["gemini-2.5-flash", 0.035],
    ["gemini-3.5-flash", 0.028],
  ] as const)
    expect(await usdOf(grounded, model)).toEqual(near(((await usdOf(google({}), model)) ?? Number.NaN) + fee));
});

it("takes tiers and fees with a given price", async () => {
  const usage = { inputTokens: 1_000, outputTokens: 0, serviceTier: "priority", webSearches: 2 };
  const prices = { m: { input: 1, output: 1, webSearch: 5, serviceTiers: { priority: 3 } } };
  expect(await usdOf(async () => completion("ok", { usage }), "m", { prices })).toEqual(near(0.013));
});
