import { mock } from "@llayer/testing";
import { describe, expect, it, vi } from "vitest";
import { map } from "../index.js";

function gates() {
  const started = [];
  const fn = (item, call) =>
    new Promise((resolve, reject) => {
      started.push({ item, resolve, reject });
      call.signal?.addEventListener("abort", () => reject(new Error("stopped")));
    });
  return { started, fn };
}

describe("map", () => {
  it("takes an item only when there is room, and keeps the order", async () => {
    let pulled = 0;
    function* items() {
      while (pulled < 3) yield pulled++;
    }
    const { started, fn } = gates();
    const running = map(items(), fn, { concurrency: 2 });
    await vi.waitFor(() => expect(started).toHaveLength(2));
    expect(pulled).toBe(2);
    const reason = new Error("no");
    started[1].reject(reason);
    await vi.waitFor(() => expect(started).toHaveLength(3));
    started[2].resolve("c");
    started[0].resolve("a");
    expect(await running).toEqual([
      { status: "fulfilled", value: "a" },
      { status: "rejected", reason },
      { status: "fulfilled", value: "c" },
    ]);
  });

  it("takes a Complete, passes on metadata and adds up progress", async () => {
    const model = mock({ text: "a", usage: { inputTokens: 2, outputTokens: 1 }, cost: 0.5 }, new Error("x"), {
      text: "b",
      usage: { inputTokens: 2, outputTokens: 1 },
      cost: 0.25,
    });
    const onProgress = vi.fn(() => {
      throw new Error("ignored");
    });
    await map(Array(3).fill({ messages: [] }), model, { concurrency: 1, metadata: { user: "u" }, onProgress });
    expect(model.calls.map(({ call }) => call.metadata)).toEqual(Array(3).fill({ user: "u" }));
    const usage = { inputTokens: 4, outputTokens: 2 };
    expect(onProgress).toHaveBeenLastCalledWith({ done: 3, failed: 1, total: 3, usage, cost: 0.75 });
  });

  it("on abort starts nothing more, and closes an endless source", async () => {
    let isClosed = false;
    async function* endless() {
      try {
        for (;;) yield 1;
      } finally {
        isClosed = true;
      }
    }
    const { started, fn } = gates();
    const stop = new AbortController();
    const running = map(endless(), fn, { signal: stop.signal });
    await vi.waitFor(() => expect(started).toHaveLength(4));
    stop.abort("enough");
    await expect(running).rejects.toBe("enough");
    expect([started.length, isClosed]).toEqual([4, true]);
  });

  it("rejects with the source's error, and refuses bad arguments", async () => {
    function* broken() {
      yield 1;
      throw new Error("unreadable");
    }
    await expect(map(broken(), String)).rejects.toThrow("unreadable");
    await expect(map("text", String)).rejects.toThrow("must be an array");
    await expect(map([], String, { concurrency: 0 })).rejects.toThrow('"concurrency"');
    expect(await map([], String)).toEqual([]);
  });
});
