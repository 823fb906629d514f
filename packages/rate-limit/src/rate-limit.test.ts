import { type ChatRequest, type Complete, completion, type LimitStore, LlmError } from "@llayer/core";
import { checkLayer, checkStore } from "@llayer/testing";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { memoryLimitStore, type RateLimitOptions, rateLimit } from "./index.js";

const request: ChatRequest = { messages: [{ role: "user", content: "Hi" }] };
const as = (user: string, plan = "") => ({ metadata: { user, plan } });
const using =
  (outputTokens: number): Complete =>
  async () =>
    completion("ok", { usage: { inputTokens: 0, outputTokens } });
const limited = (options: RateLimitOptions, next = using(1)) => rateLimit({ estimate: () => 10, ...options })(next);
const outcome = (call: Promise<unknown>) =>
  call.then(
    () => "ok",
    (error) => error.retryAfterMs ?? error.kind ?? "aborted",
  );
const one = [{ requests: 1, per: "second", by: "user" }] as const;
const tokens = [{ tokens: 100, per: "minute" }] as const;

it("obeys the laws", () =>
  checkLayer(
    () =>
      rateLimit({
        limits: [
          { tokens: 1e9, per: "minute" },
          { requests: 1e6, per: "day" },
        ],
      }),
    {
      badOptions: {
        limits: () => rateLimit({ limits: [] }),
        requests: () => rateLimit({ limits: [{ requests: -1, per: "day" }] }),
        name: () => rateLimit({ limits: one, store: memoryLimitStore() }),
      },
    },
  ));

it("has a memory store that passes checkStore, as broken ones do not", async () => {
  const store = memoryLimitStore();
  await Promise.all([
    checkStore({ limits: store }),
    expect(checkStore({ limits: { ...store, settleLimits() {} } })).rejects.toThrow("surplus"),
    expect(checkStore({ limits: { ...store, reserveLimits: () => ({ granted: true }) } })).rejects.toThrow("exactly"),
  ]);
});

describe("on fake time", () => {
  beforeEach(() => void vi.useFakeTimers({ now: 0 }));
  afterEach(() => {
    const timers = vi.getTimerCount();
    vi.useRealTimers();
    expect(timers).toBe(0);
  });

  it("never exceeds the limit in any window, and gives a true wait", async () => {
    const complete = limited({ limits: [{ requests: 5, per: "second" }] });
    const times: number[] = [];
    for (let i = 0; i < 200; i++) {
      vi.advanceTimersByTime((i * 37) % 190);
      const wait = await outcome(complete(request));
      if (wait !== "ok") {
        vi.advanceTimersByTime(wait - 1);
        expect(await outcome(complete(request))).toBe(1);
        vi.advanceTimersByTime(1);
        await complete(request);
      }
      times.push(Date.now());
    }
    expect(Math.min(...times.slice(5).map((time, i) => time - (times[i] ?? time)))).toBeGreaterThanOrEqual(1_000);
  });

  it("admits exactly 100 of 1,000 calls that four layers make over two seconds", async () => {
    const shared = { limits: [{ requests: 100, per: "minute" }], name: "n", store: memoryLimitStore() } as const;
    const layers = [1, 2, 3, 4].map(() => limited(shared));
    const outcomes = [];
    for (let i = 0; i < 250; i++) {
      vi.advanceTimersByTime(8);
      outcomes.push(...(await Promise.all(layers.map((complete) => outcome(complete(request))))));
    }
    expect(outcomes.filter((result) => result === "ok")).toHaveLength(100);
  });

  it("lets no small call overtake a large one, and moves the line when tokens come back", async () => {
    const slow: Complete = (asked) => new Promise((resolve) => setTimeout(() => resolve(using(1)(asked)), 100));
    const complete = limited({ limits: tokens, maxWaitMs: 90_000 }, slow);
    const calls = [50, 85, 1].map((maxTokens) => complete({ ...request, maxTokens }).then(() => Date.now()));
    await vi.advanceTimersByTimeAsync(1_000);
    expect(await Promise.all(calls)).toEqual([100, 200, 300]);
  });

  it("waits for running calls to give tokens back, and no longer than they run", async () => {
    const slow: Complete = (asked) => new Promise((resolve) => setTimeout(() => resolve(using(10)(asked)), 100));
    const complete = limited({ limits: [{ tokens: 100, per: "day" }], maxWaitMs: 5_000 }, slow);
    const calls = [1, 2, 3, 4].map(() => outcome(complete({ ...request, maxTokens: 70 })));
    await vi.advanceTimersByTimeAsync(300);
    expect(await Promise.all(calls)).toEqual(["ok", "ok", "ok", 86_399_900]);
  });

  it("keeps the count across plans and orders, and names no user", async () => {
    const day = { requests: 9, per: "day" } as const;
    const complete = limited({
      limits: (_, call) => (call?.metadata?.plan ? [day, { ...one[0], requests: 2 }] : [...one, day]),
    });
    await complete(request, as("ada"));
    await complete(request, as("ada", "pro"));
    const error = await complete(request, as("ada", "pro")).catch((thrown) => thrown);
    expect(error.message).toBe("rateLimit: the limit of 2 requests per second is used up. Try again in 1000 ms.");
  });

  it("reserves before sending, so parallel calls cannot all pass, and keeps the debt", async () => {
    const complete = limited({ limits: tokens }, using(130));
    const outcomes = await Promise.all([1, 2, 3, 4, 5].map(() => outcome(complete(request))));
    expect(outcomes).toEqual(["ok", "ok", 60_000, 60_000, 60_000]);
    expect(await outcome(complete({ ...request, maxTokens: 1 }))).toBe(60_000);
  });

  it("fails what can never fit at once, and clamps a guessed output", async () => {
    const complete = limited({ limits: tokens, maxWaitMs: 600_000, estimate: () => 95 });
    expect(await outcome(complete({ ...request, maxTokens: 200 }))).toBe("throttled");
    expect(await outcome(complete(request))).toBe("ok");
  });

  it("charges a cut stream for what it used, and a refusal for nothing", async () => {
    const layer = rateLimit({ limits: tokens, estimate: () => 10 });
    const refused = layer(() => Promise.reject(new LlmError("auth", "no")));
    const cut = layer<ChatRequest, never>(async (_, call) => {
      call?.onEvent?.({ type: "text", text: "a".repeat(80) });
      throw new LlmError("network", "cut");
    });
    expect(await outcome(refused({ ...request, maxTokens: 90 }))).toBe("auth");
    expect(await outcome(cut({ ...request, maxTokens: 90 }, { onEvent() {} }))).toBe("network");
    expect(await outcome(layer(using(1))({ ...request, maxTokens: 61 }))).toBe(60_000);
    expect(await outcome(layer(using(1))({ ...request, maxTokens: 60 }))).toBe("ok");
  });

  it("serves each user in order, bounds the line, and gives an aborted place back", async () => {
    const complete = limited({ limits: [...one, { requests: 99, per: "second" }], maxWaitMs: 5_000, maxQueue: 2 });
    const timed = (call: object) => outcome(complete(request, call)).then((result) => `${result}@${Date.now()}`);
    const leaving = new AbortController();
    const calls = [as("a"), { ...as("a"), signal: leaving.signal }, as("a"), as("a"), as("b")].map(timed);
    leaving.abort();
    await vi.advanceTimersByTimeAsync(1);
    calls.push(timed(as("a")));
    await vi.advanceTimersByTimeAsync(3_000);
    expect(await Promise.all(calls)).toEqual(["ok@0", "aborted@0", "ok@1000", "1000@0", "ok@0", "ok@2000"]);
  });

  it("refuses a new key at maxKeys, and tells long ids apart", async () => {
    const complete = limited({ limits: one, maxKeys: 2 });
    const long = "x".repeat(10_000);
    for (const user of [`${long}a`, `${long}b`]) await complete(request, as(user));
    await expect(complete(request, as("c"))).rejects.toThrow("maxKeys");
    await expect(complete(request, as(`${long}a`))).rejects.toThrow("used up");
  });

  it("passes a million users through 1,002 counters without forgetting a live one", async () => {
    const complete = limited(
      { limits: (_, call) => (call?.metadata?.plan ? [{ ...one[0], per: "day" }] : one), maxKeys: 1_002 },
      (async () => 0) as never,
    );
    await complete(request, as("steady", "daily"));
    for (let user = 0; user < 1_000_000; user++) {
      if (user % 1_000 === 0) vi.advanceTimersByTime(1_000);
      await complete(request, as(String(user)));
    }
    await expect(complete(request, as("steady", "daily"))).rejects.toThrow("used up");
  }, 60_000);

  it.each([
    [undefined, ["ok", 1_000]],
    ["allow", ["ok", "ok"]],
    ["refuse", ["throttled", "throttled"]],
  ] as const)("follows the policy %s while the store is down", async (whenStoreFails, expected) => {
    const down = () => Promise.reject(new Error("down"));
    const store = { reserveLimits: down, settleLimits: down };
    const complete = limited({ limits: one, name: "n", store, ...(whenStoreFails && { whenStoreFails }) });
    expect([await outcome(complete(request)), await outcome(complete(request))]).toEqual(expected);
  });

  it("gives back a grant that comes after the caller has gone", async () => {
    const memory = memoryLimitStore();
    const store: LimitStore = {
      ...memory,
      reserveLimits: (...args) =>
        new Promise((resolve) => setTimeout(() => resolve(memory.reserveLimits(...args)), 50)),
    };
    const leaving = new AbortController();
    const call = outcome(limited({ limits: one, name: "n", store })(request, { signal: leaving.signal }));
    leaving.abort();
    expect(await call).toBe("aborted");
    await vi.advanceTimersByTimeAsync(50);
    expect(await outcome(limited({ limits: one, name: "n", store: memory })(request))).toBe("ok");
  });
});

it("keeps apart the counters of two `by` functions that give the same value", async () => {
  const limits = [
    { requests: 2, per: "minute", by: (_, call) => call.metadata.user },
    { requests: 100, per: "minute", by: (_, call) => call.metadata.tenant },
  ];
  const limited = rateLimit({ limits })(async () => "ok");
  for (const user of ["5", "6"]) await limited(request, { metadata: { user, tenant: "1" } });
  await expect(limited(request, { metadata: { user: "1", tenant: "9" } })).resolves.toBe("ok");
});

it("keeps apart two closures of one factory, and finds a named limit again after an edit", async () => {
  const byField = (field) => (_, call) => call.metadata[field];
  const store = memoryLimitStore();
  const sharing = (...limits) =>
    rateLimit({ limits: limits.map((limit) => ({ requests: 1, per: "day", ...limit })), name: "n", store })(using(1));
  await sharing({ by: byField("user") })(request, as("before"));
  const twins = sharing({ by: byField("user") }, { by: byField("plan") });
  await twins(request, as("1", "2"));
  await twins(request, as("2", "1"));
  await expect(twins(request, as("before", "3"))).rejects.toThrow("used up");

  await sharing({ by: byField("user"), name: "users" })(request, as("ada"));
  const edited = sharing({ by: (_, call) => call.metadata.user, name: "users" });
  await expect(edited(request, as("ada"))).rejects.toThrow("used up");
});

it("counts no tokens for a count, the input for embeddings, and the output of every choice", async () => {
  const complete = limited({ limits: tokens }, async () => completion(""));
  const choices = { ...request, maxTokens: 50, native: { format: "openai-chat", choices: 2 } };
  await expect(complete(choices)).rejects.toThrow("never fit");
  for (let done = 0; done < 10; done++) {
    for (const purpose of ["count", "embed"] as const) await complete({ ...request, purpose });
  }
  await expect(complete({ ...request, purpose: "embed" })).rejects.toThrow("used up");
});
