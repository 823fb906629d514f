import { type Call, type ChatRequest, completion, LlmError } from "@llayer/core";
import { checkLayer, checkStore } from "@llayer/testing";
import { afterEach, expect, it, vi } from "vitest";
import { cache, memoryCacheStore } from "./index.js";

const request: ChatRequest = { model: "m", messages: [{ role: "user", content: "Hi" }] };
const down = new LlmError("server", "Down.");
const provider = (fields = {}) => vi.fn(async (_: unknown, __?: Call) => completion("ab", { cost: 2, ...fields }));
afterEach(() => void vi.useRealTimers());

it("obeys the laws", () => checkLayer(() => cache(), { badOptions: { ttlMs: () => cache({ ttlMs: 0 }) } }));

it("has a memory store that keeps the contract, which a broken store does not", async () => {
  await checkStore({ cache: memoryCacheStore() });
  await expect(checkStore({ cache: { ...memoryCacheStore(), invalidate() {} } })).rejects.toThrow("a tag removes");
});

it("replays a private copy for nothing, whatever the order of keys", async () => {
  const layer = cache();
  const complete = layer(provider());
  Object.assign(await complete(request), { text: "changed" });
  const onEvent = vi.fn();
  const hit = await complete({ messages: request.messages, model: "m" }, { onEvent });
  expect(hit).toMatchObject({ text: "ab", cached: true, cost: 0 });
  expect(onEvent).toHaveBeenCalledWith({ type: "text", text: "ab" });
  expect(layer.stats()).toMatchObject({ hits: 1, misses: 1, savedUsd: 2 });
});

it("keeps provider options, images, system prompts, tenants and functions apart", async () => {
  const [layer, next] = [cache(), provider()];
  const complete = layer(next);
  await complete(request);
  await complete({ ...request, providerOptions: { openai: { a: 1 } } });
  for (const url of ["a", "b"]) await complete({ messages: [{ role: "user", content: [{ type: "image", url }] }] });
  await complete({ ...request, messages: [{ role: "system", content: "S" }, ...request.messages] });
  await complete(request, { metadata: { tenant: "t" } });
  await layer(next)(request);
  expect(next).toHaveBeenCalledTimes(7);
});

it.each([{ finishReason: "length" }, { degraded: true }, { providerData: { at: new Date() } }])(
  "does not keep %j",
  async (fields) => {
    const complete = cache()(provider(fields));
    await complete(request);
    expect((await complete(request)).cached).toBeUndefined();
  },
);

it.each([new Map(), new Date(), new (class Box {})(), () => 1, Number.NaN])("asks for a key for %s", (value) =>
  expect(cache()(provider())({ value })).rejects.toThrow('"key"'),
);

it("gives a late joiner the whole stream, though the leader is stuck and then aborts", async () => {
  const next = vi.fn(async (_: unknown, call?: Call) => {
    for (const text of "ab") await call?.onEvent?.({ type: "text", text });
    return completion("ab", { cost: 2 });
  });
  const [complete, controller, onEvent] = [cache()(next), new AbortController(), vi.fn()];
  const leader = complete(request, { signal: controller.signal, onEvent: () => new Promise(() => {}) });
  const joiner = complete(request, { onEvent });
  controller.abort(down);
  await expect(leader).rejects.toBe(down);
  expect(await joiner).toMatchObject({ text: "ab", cost: 0 });
  expect(onEvent.mock.calls.map(([event]) => event.text)).toEqual(["a", "b"]);
  expect(next).toHaveBeenCalledOnce();
});

it("does not share a failure", async () => {
  const complete = cache()(provider().mockRejectedValueOnce(down));
  const outcomes = await Promise.allSettled([complete(request), complete(request)]);
  expect(outcomes.map(({ status }) => status)).toEqual(["rejected", "fulfilled"]);
});

it.each([{ request }, { key: request, tenant: "t" }, { user: "u" }, { tenant: "t" }])(
  "invalidates by %j, in flight and at rest",
  async (selector) => {
    const [layer, next] = [cache(), provider()];
    const complete = layer(next);
    const ask = () => complete(request, { metadata: { user: "u", tenant: "t" } });
    await Promise.all([ask(), layer.invalidate(selector)]);
    await ask();
    await layer.invalidate(selector);
    await ask();
    await ask();
    expect(next).toHaveBeenCalledTimes(3);
  },
);

it("refreshes on fresh, and evicts what an outer layer rejects", async () => {
  const complete = cache()(provider().mockResolvedValueOnce(completion("old")));
  await complete(request);
  await complete(request, { fresh: true });
  const onCached = vi.fn();
  expect(await complete(request, { onCached })).toMatchObject({ text: "ab", cached: true });
  await onCached.mock.calls[0]?.[0]();
  expect((await complete(request)).cached).toBeUndefined();
});

it("serves a stale answer for an outage only, and only within staleMs", async () => {
  vi.useFakeTimers();
  const next = provider();
  const complete = cache({ ttlMs: 10, staleMs: 10 })(next);
  await complete(request);
  vi.advanceTimersByTime(15);
  next.mockRejectedValue(down).mockRejectedValueOnce(new LlmError("bad-request", "Bad."));
  await expect(complete(request)).rejects.toThrow("Bad.");
  expect(await complete(request)).toMatchObject({ cached: true, degraded: true });
  vi.advanceTimersByTime(5);
  await expect(complete(request)).rejects.toBe(down);
});

it.each(["{", '{"version":2,"freshUntil":9e15,"chat":false,"result":1}'])("replaces the entry %s", async (text) => {
  const store = memoryCacheStore();
  vi.spyOn(store, "get").mockReturnValueOnce(text);
  const complete = cache({ name: "n", store })(provider());
  expect((await complete(request)).cost).toBe(2);
  expect((await complete(request)).cached).toBe(true);
});

it("treats a silent store as a miss", async () => {
  vi.useFakeTimers();
  const never = () => new Promise<never>(() => {});
  const reply = cache({ name: "n", store: { ...memoryCacheStore(), get: never, set: never } })(provider())(request);
  await vi.advanceTimersByTimeAsync(500);
  expect((await reply).text).toBe("ab");
});
