import { type ChatRequest, type Complete, completion, compose, estimateTokens, LlmError } from "@llayer/core";
import { cost } from "@llayer/cost";
import { memoryLimitStore, rateLimit } from "@llayer/rate-limit";
import { retry } from "@llayer/retry";
import { hedge } from "@llayer/router";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { stack } from "./index.js";

const request: ChatRequest = { model: "m", messages: [{ role: "user", content: "Hi" }], maxTokens: 90 };
const prices = { m: { input: 1, output: 1 } };
const usage = { inputTokens: 10, outputTokens: 90 };
const strictly = (tokens: number, more = {}) =>
  rateLimit({ limits: [{ tokens, per: "day" }], estimate: () => 10, strict: true, ...more });
const answering = () => vi.fn<Complete>(async () => completion("ok", { usage }));
const cut = () => new LlmError("network", "cut", { partial: completion("o", { usage }) });

async function outcome(call: Promise<unknown>) {
  const ended = call.then(
    () => "ok",
    (error) => error.kind,
  );
  await vi.runAllTimersAsync();
  return ended;
}

describe("a strict token limit", () => {
  beforeEach(() => void vi.useFakeTimers({ now: 0 }));
  afterEach(() => void vi.useRealTimers());

  it.each([
    [true, 2, "throttled"],
    [false, 5, "network"],
  ])("with strict %s, lets %i billed attempts of 100 tokens through a limit of 250", async (strict, sent, kind) => {
    const model = vi.fn<Complete>(() => Promise.reject(cut()));
    const complete = compose(strictly(250, { strict }), retry({ attempts: 5 }))(model);
    expect(await outcome(complete(request))).toBe(kind);
    expect(model).toHaveBeenCalledTimes(sent);
  });

  it("needs no more room to retry an attempt that used nothing", async () => {
    const model = answering().mockRejectedValueOnce(new LlmError("rate-limit", "Later."));
    expect(await outcome(compose(strictly(100), retry())(model)(request))).toBe("ok");
  });

  it.each([
    ["memory", {}],
    ["a store", { name: "n", store: memoryLimitStore() }],
  ])("counts in %s exactly what the attempts used", async (_where, options) => {
    const complete = compose(strictly(300, options), retry())(answering().mockRejectedValueOnce(cut()));
    expect(await outcome(complete(request))).toBe("ok");
    expect(await outcome(complete({ ...request, maxTokens: 91 }))).toBe("throttled");
    expect(await outcome(complete(request))).toBe("ok");
  });

  it("holds for callers who retry at once", async () => {
    const model = vi.fn<Complete>(() => Promise.reject(cut()));
    const complete = compose(strictly(1_000), retry({ retryBudget: false }))(model);
    await outcome(Promise.allSettled(Array.from({ length: 8 }, () => complete(request))));
    expect(model).toHaveBeenCalledTimes(10);
  });

  it.each([
    [199, 0, 1],
    [199, 60_000, 1],
    [200, 0, 2],
  ])("under a limit of %i and a wait of %i ms, a hedged call makes %i attempts", async (tokens, maxWaitMs, sent) => {
    const slow = vi.fn<Complete>(
      () => new Promise((resolve) => setTimeout(resolve, 1_000, completion("ok", { usage }))),
    );
    const limit = strictly(tokens, { maxWaitMs });
    expect(await outcome(compose(limit, hedge({ afterMs: 10 }))(slow)(request))).toBe("ok");
    expect(slow).toHaveBeenCalledTimes(sent);
    // An attempt that was never made costs nothing.
    expect(await outcome(limit(answering())({ ...request, maxTokens: 89 }))).toBe(sent === 1 ? "ok" : "throttled");
  });

  it("stops a workflow at the step that does not fit", async () => {
    const model = answering();
    const priced = cost({ prices })(model);
    const endless: Complete = async (asked, call) => {
      for (let step = 0; step < 9; step++) await priced(asked, call);
      return completion("done");
    };
    expect(await outcome(strictly(350)(endless)(request))).toBe("throttled");
    expect(model).toHaveBeenCalledTimes(3);
  });

  it("refuses a chat without maxTokens, and says what to set", async () => {
    await expect(strictly(1e6)(answering())({ messages: request.messages })).rejects.toThrow('needs "maxTokens"');
  });
});

it("reserves for the history that a conversation adds beneath a strict limit", async () => {
  let used = 0;
  const model: Complete = async (asked) => {
    const inputTokens = estimateTokens(asked);
    used += inputTokens + 10;
    return completion("ok", { usage: { inputTokens, outputTokens: 10 } });
  };
  const complete = stack({
    targets: { complete: model, model: "m" },
    defaults: { maxTokens: 10 },
    rateLimit: { limits: [{ tokens: 2_600, per: "day" }], strict: true },
    conversation: true,
    cost: { prices },
  });
  const turn = () =>
    complete({ messages: [{ role: "user", content: "x".repeat(2_000) }] }, { metadata: { conversation: "c" } });
  await turn();
  await turn();
  await expect(turn()).rejects.toMatchObject({ kind: "throttled" });
  expect(used).toBeLessThanOrEqual(2_600);
});
