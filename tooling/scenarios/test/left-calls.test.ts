import { type Call, type ChatRequest, type Complete, completion, compose, LlmError } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import { type BudgetOptions, budget } from "@llayer/cost";
import { bannedTerms, guardrails } from "@llayer/guardrails";
import { rateLimit } from "@llayer/rate-limit";
import { retry } from "@llayer/retry";
import { hedge } from "@llayer/router";
import { timeout } from "@llayer/timeout";
import { afterEach, beforeEach, expect, it, vi } from "vitest";

const usdPerToken = 1e-5;
const ask = (model: string, rest: Partial<ChatRequest> = {}): ChatRequest => ({ model, messages: [], ...rest });
const daily = (usd: number, rest: Partial<BudgetOptions> = {}) => {
  const price = { input: 0, output: usdPerToken * 1e6 };
  const prices = Object.fromEntries(["gpt-5", "gpt-4o", "my-deployment"].map((model) => [model, price]));
  return budget({ limits: [{ usd, per: "day" }], prices, ...rest });
};
const spent = async (layer: ReturnType<typeof budget>) => (await layer.status())[0]?.spent;

/** It bills every reply in full, whether or not anyone stays for it. */
function provider({ reasoningTokens = 0, textTokens = 10, waitMs = (_call: number) => 0 }) {
  const bill = { tokens: 0, calls: 0 };
  const complete: Complete = async ({ maxTokens = Number.POSITIVE_INFINITY }, call) => {
    const usage = { inputTokens: 1, outputTokens: Math.min(maxTokens, reasoningTokens + textTokens) };
    bill.tokens += usage.outputTokens;
    await sleep(waitMs(bill.calls++), call?.signal);
    await call?.onEvent?.({ type: "text", text: "The secret word." });
    call?.signal?.throwIfAborted();
    await call?.onEvent?.({ type: "usage", usage });
    return completion("The secret word.", { usage });
  };
  return { bill, complete };
}

function stopping(): Call {
  const controller = new AbortController();
  return { signal: controller.signal, onEvent: () => controller.abort() };
}

async function repeat(times: number, call: () => Promise<unknown>): Promise<void> {
  for (let done = 0; done < times; done++) await Promise.allSettled([call(), vi.runAllTimersAsync()]);
}

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

it.each([
  ["a reasoning model", ask("gpt-5"), 60_000],
  ["one whose stream comes at once", ask("gpt-5", { maxTokens: 12_000 }), 0],
  ["a deployment that is silent for long", ask("my-deployment"), 60_000],
  ["one that was asked to think hard", ask("my-deployment", { reasoning: { effort: "high" } }), 500],
])("holds a budget and a token limit against hang-ups on %s", async (_, request, ms) => {
  for (const layer of [daily(0.5), rateLimit({ limits: [{ tokens: 50_000, per: "day" }] })]) {
    const { bill, complete } = provider({ reasoningTokens: 10_000, waitMs: () => ms });
    await repeat(60, () => layer(complete)(request, stopping()));
    expect(bill.tokens).toBeGreaterThan(0);
    expect(bill.tokens).toBeLessThanOrEqual(50_000);
  }
});

it.each([
  ["gpt-4o", 4],
  ["my-deployment", 4],
  ["gpt-5", 804],
])("charges Stop on an ordinary answer of %s for %d tokens, not for its limit", async (model, tokens) => {
  const layer = daily(10);
  await repeat(1, () => layer(provider({ waitMs: () => 800 }).complete)(ask(model, { maxTokens: 64_000 }), stopping()));
  expect(await spent(layer)).toBeCloseTo(tokens * usdPerToken, 7);
});

it("charges for what the provider wrote while a slow reader held the stream up", async () => {
  const layer = daily(10);
  const call = { onEvent: () => sleep(1_500) };
  const leaves: Complete = async (_, inner) => {
    await inner?.onEvent?.({ type: "text", text: "word" });
    throw new LlmError("network", "cut");
  };
  await repeat(1, () => layer(leaves)(ask("gpt-4o"), call));
  expect(await spent(layer)).toBeCloseTo(1_501 * usdPerToken, 7);
});

it("keeps the whole reservation of a stream that times out, with chargeUnseen", async () => {
  const { bill, complete } = provider({ textTokens: 30_000, waitMs: () => 1_000 });
  const stacked = compose(daily(1, { chargeUnseen: true }), timeout({ firstTokenMs: 50 }))(complete);
  await repeat(30, () => stacked(ask("gpt-4o", { maxTokens: 30_000 }), { onEvent() {} }));
  expect(bill.tokens).toBe(90_000);
});

it.each([undefined, () => {}])("charges the loser of a hedge (onEvent: %s)", async (onEvent) => {
  const { bill, complete } = provider({ textTokens: 3_000, waitMs: (call) => (call % 2 ? 10 : 1_000) });
  const stacked = compose(hedge({ afterMs: 50 }), daily(1))(complete);
  await repeat(60, () => stacked(ask("gpt-4o", { maxTokens: 3_000 }), { onEvent }));
  expect(bill.tokens).toBe(99_000);
});

it("counts a reply that a guard refused, and nothing for a question that one refused", async () => {
  const secret = bannedTerms(["secret"]);
  const tokens = rateLimit({ limits: [{ tokens: 10_000, per: "day" }] });
  for (const layer of [daily(0.1), tokens]) {
    const { bill, complete } = provider({ textTokens: 1_000 });
    const guarded = layer(guardrails({ input: [secret], output: [secret] })(complete));
    const request = ask("gpt-4o", { maxTokens: 1_000 });
    await repeat(30, () => guarded({ ...request, messages: [{ role: "user", content: "secret" }] }));
    await repeat(30, () => guarded(request));
    expect(bill.calls).toBe(layer === tokens ? 9 : 10);
  }
});

it("counts every attempt beneath a token limit", async () => {
  const { bill, complete } = provider({ textTokens: 1_000, waitMs: (call) => (call % 2 ? 10 : 1_000) });
  const limit = rateLimit({ limits: [{ tokens: 10_100, per: "day" }] });
  const stacked = compose(limit, retry(), timeout({ totalMs: 100 }))(complete);
  await repeat(30, () => stacked(ask("gpt-4o", { maxTokens: 1_000 })));
  expect(bill.tokens).toBe(10_000);
});

it("believes neither missing nor zero usage from a reasoning model", async () => {
  for (const usage of [undefined, { inputTokens: 0, outputTokens: 0 }]) {
    const layer = daily(10);
    const silent: Complete = () => sleep(5_000).then(() => completion("An answer of some words.", { usage }));
    await repeat(1, () => layer(silent)(ask("gpt-5")));
    expect(await spent(layer)).toBeCloseTo(5_006 * usdPerToken, 7);
  }
});

it("charges nothing for a refusal", async () => {
  const layer = daily(10);
  await repeat(3, () => layer(() => Promise.reject(new LlmError("server", "Overloaded.")))(ask("gpt-5")));
  expect(await spent(layer)).toBe(0);
});

it("counts the second request of a budget whose limit the provider refused", async () => {
  const small = vi.fn<Complete>(({ maxTokens }) =>
    maxTokens ? Promise.reject(new LlmError("context-length", "Too long.")) : Promise.resolve(completion("ok")),
  );
  const stacked = compose(rateLimit({ limits: [{ requests: 3, per: "day" }] }), daily(0.25))(small);
  await stacked(ask("my-deployment"));
  await expect(stacked(ask("my-deployment"))).rejects.toMatchObject({ kind: "throttled" });
  expect(small).toHaveBeenCalledTimes(3);
});

it.each([
  [undefined, 3_000],
  [500, 3_000],
  [503, 0],
])("charges a stream that fails after a silence, with status %s, for %d tokens", async (status, tokens) => {
  const layer = daily(10);
  const fails: Complete = () => sleep(3_000).then(() => Promise.reject(new LlmError("server", "Failed.", { status })));
  await repeat(1, () => layer(fails)(ask("gpt-5", { reasoning: { effort: "high" } }), { onEvent() {} }));
  expect(await spent(layer)).toBeCloseTo(tokens * usdPerToken, 7);
});
