import { type Call, completion } from "@llayer/core";
import { expect, it, vi } from "vitest";
import { cache, memoryCacheStore } from "./index.js";

const request = { messages: [] };
const turn = () => new Promise((resolve) => setImmediate(resolve));

it("lets a lone slow reader slow the source", async () => {
  const sent: string[] = [];
  const waiting: (() => void)[] = [];
  const reply = cache()(async (_: unknown, call?: Call) => {
    for (const text of "ab") {
      sent.push(text);
      await call?.onEvent?.({ type: "text", text });
    }
    return completion("ab");
  })(request, { onEvent: () => new Promise((resolve) => waiting.push(resolve)) });
  await turn();
  expect(sent).toEqual(["a"]);
  waiting[0]?.();
  await turn();
  waiting[1]?.();
  expect((await reply).text).toBe("ab");
});

it("aborts a flight only when everyone has left", async () => {
  const next = vi.fn((_: unknown, __?: Call) => new Promise(() => {}));
  const complete = cache()(next);
  const callers = [new AbortController(), new AbortController()];
  const replies = Promise.allSettled(callers.map(({ signal }) => complete(request, { signal })));
  const aborted = callers.map((caller) => {
    caller.abort();
    return next.mock.calls[0]?.[1]?.signal?.aborted;
  });
  await replies;
  expect(aborted).toEqual([false, true]);
});

it("gives joiners their own copies and evictors, and the leader the notes from beneath", async () => {
  const complete = cache()(async (_: unknown, call?: Call) => {
    await turn();
    call?.onNote?.({ layer: "below", type: "below" });
    return completion("a");
  });
  const calls = [0, 1].map(() => ({ onNote: vi.fn(), onCached: vi.fn() }));
  const [first, second] = await Promise.all(calls.map((call) => complete(request, call)));
  expect(first?.parts).not.toBe(second?.parts);
  expect(calls.map(({ onNote }) => onNote.mock.calls.map(([note]) => note.type))).toEqual([
    ["miss", "below"],
    ["joined"],
  ]);
  await calls[1]?.onCached.mock.calls[0]?.[0]();
  expect((await complete(request)).cached).toBeUndefined();
});

it("undoes a slow write that an invalidation overtook", async () => {
  const memory = memoryCacheStore();
  const set: typeof memory.set = async (...write) => {
    await layer.clear();
    await memory.set(...write);
  };
  const layer = cache({ name: "n", store: { ...memory, set: (...write) => turn().then(() => set(...write)) } });
  const complete = layer(async () => completion("a"));
  await complete(request);
  expect((await complete(request)).cached).toBeUndefined();
});
