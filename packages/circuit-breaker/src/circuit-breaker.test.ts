import { LlmError } from "@llayer/core";
import { defineProvider, sleep } from "@llayer/core/kit";
import { checkLayer, checkStore, mock } from "@llayer/testing";
import { timeout } from "@llayer/timeout";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { circuitBreaker, memoryBreakerStore } from "./index.js";

const request = { model: "m", messages: [] };
const down = new LlmError("server", "Down.");
const kindOf = (reply) => reply.then(() => "ok").catch((error) => error.kind ?? error.name);
const remote = (store = memoryBreakerStore()) =>
  Object.fromEntries(Object.entries(store).map(([method, run]) => [method, async (...args) => run(...args)]));

it("obeys the laws", () =>
  checkLayer(() => circuitBreaker(), {
    badOptions: {
      failureRate: () => circuitBreaker({ failureRate: 50 }),
      name: () => circuitBreaker({ store: memoryBreakerStore() }),
    },
  }));
it("obeys the laws on a remote store", () => checkLayer(() => circuitBreaker({ name: "n", store: remote() })));
it("has a memory store that keeps the contract", () => checkStore({ breakers: memoryBreakerStore() }));
it("has a contract check that catches a store that ignores hints", async () => {
  const store = memoryBreakerStore();
  const report = (name, key, sent, rules) => store.report(name, key, { ...sent, retryAfterMs: 0 }, rules);
  await expect(checkStore({ breakers: { ...store, report } })).rejects.toThrow(/wait hint/);
});

it("counts the operator's timeout, but not a caller's deadline, mistake or slow reading", async () => {
  const model = mock(new LlmError("bad-request", "No."), { text: "a", hang: true });
  const complete = circuitBreaker({ failures: 1 })(timeout({ totalMs: 50 })(model));
  expect(await kindOf(complete(request))).toBe("bad-request");
  expect(await kindOf(complete(request, { signal: AbortSignal.timeout(1) }))).toBe("TimeoutError");
  expect(await kindOf(complete(request, { onEvent: () => new Promise(() => {}) }))).toBe("timeout");
  expect(await kindOf(complete(request))).toBe("timeout");
  expect(await kindOf(complete(request))).toBe("circuit-open");
});

it("keeps functions and models apart, and shares by provider through a store", async () => {
  const own = circuitBreaker({ failures: 1 });
  const sick = own(mock(down));
  await kindOf(sick(request));
  const kinds = [sick(request), sick({ ...request, model: "n" }), own(mock())(request)].map(kindOf);
  expect(await Promise.all(kinds)).toEqual(["circuit-open", "server", "ok"]);

  const options = { failures: 1, name: "n", store: remote() };
  await kindOf(circuitBreaker(options)(defineProvider("a", mock(down)))(request));
  const other = circuitBreaker(options);
  expect(await kindOf(other(defineProvider("a", mock()))(request))).toBe("circuit-open");
  expect(await kindOf(other(defineProvider("b", mock()))(request))).toBe("ok");
  expect(await other.circuits()).toMatchObject([
    { provider: "a", model: "m", state: "open" },
    { provider: "b", state: "closed" },
  ]);
});

it.each([
  [undefined, ["server", "circuit-open"]],
  ["allow", ["server", "server"]],
  ["refuse", ["circuit-open", "circuit-open"]],
])("follows whenStoreFails: %s", async (whenStoreFails, kinds) => {
  const fail = () => Promise.reject(new Error("Gone."));
  const store = { admit: fail, report: fail, circuits: fail };
  const complete = circuitBreaker({ failures: 1, name: "n", store, whenStoreFails })(mock(down));
  const onNote = vi.fn();
  expect([await kindOf(complete(request, { onNote })), await kindOf(complete(request))]).toEqual(kinds);
  expect(onNote.mock.calls[0][0].type).toBe("store-failed");
});

describe("on fake time", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  it("probes once among 50 calls, reopens for longer, caps a hint, and closes", async () => {
    const model = mock(down, down, new LlmError("rate-limit", "Wait.", { retryAfterMs: 3e8 }), "OK");
    const complete = circuitBreaker({ failures: 1 })(model);
    const notes = [];
    const ask = () => complete(request, { onNote: (note) => notes.push(note.type) });
    await kindOf(ask());
    for (const [index, retryAfterMs] of [10_000, 20_000, 300_000].entries()) {
      await expect(ask()).rejects.toMatchObject({ kind: "circuit-open", retryAfterMs });
      vi.advanceTimersByTime(retryAfterMs);
      await Promise.allSettled(Array.from({ length: 50 }, ask));
      expect(model.calls).toHaveLength(index + 2);
    }
    expect(notes.join()).toBe("opened,half-open,opened,half-open,opened,half-open,closed");
  });

  it.each([undefined, remote()])("frees a probe that is cancelled, not counted, or hung", async (store) => {
    const script = [down, new LlmError("auth", "No."), { hang: true }];
    const breaker = circuitBreaker({ failures: 1, name: "n", store });
    const complete = breaker(mock(...script));
    await kindOf(complete(request));
    vi.advanceTimersByTime(10_000);
    expect(await kindOf(complete(request))).toBe("auth");
    const caller = new AbortController();
    const cancelled = kindOf(complete(request, { signal: caller.signal }));
    caller.abort();
    expect(await cancelled).toBe("AbortError");
    const onNote = vi.fn();
    for (const [waitMs, probes] of [
      [1, 1],
      [29_000, 1],
      [1_000, 2],
    ]) {
      await vi.advanceTimersByTimeAsync(waitMs);
      kindOf(complete(request, { onNote }));
      await vi.advanceTimersByTimeAsync(0);
      expect(onNote).toHaveBeenCalledTimes(probes);
    }
  });

  it.each([
    [0.2, false],
    [0.7, true],
    [1, true],
  ])("with 200 at once and %d failing quickly, opens: %s", async (share, opens) => {
    let seed = 7;
    const random = () => {
      seed = (seed * 48_271) % 2_147_483_647;
      return seed / 2_147_483_647;
    };
    const breaker = circuitBreaker();
    const complete = breaker(() => (random() < share ? Promise.reject(down) : Promise.resolve().then().then().then()));
    for (let wave = 0; wave < 100 && (await breaker.circuits())[0]?.state !== "open"; wave++) {
      await Promise.allSettled(Array.from({ length: 200 }, () => complete(request)));
      vi.advanceTimersByTime(2_000);
    }
    expect((await breaker.circuits())[0].state).toBe(opens ? "open" : "closed");
  });

  it("opens on calls that fail after longer than the window, while more keep coming", async () => {
    const breaker = circuitBreaker();
    const complete = breaker(() => sleep(120_000).then(() => Promise.reject(down)));
    for (let second = 0; second < 130; second++) {
      kindOf(complete(request));
      await vi.advanceTimersByTimeAsync(1_000);
    }
    expect((await breaker.circuits())[0].state).toBe("open");
  });
});
