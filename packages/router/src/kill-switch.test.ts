import type { FlagStore, Note } from "@llayer/core";
import { checkLayer, checkStore, mock } from "@llayer/testing";
import { afterEach, expect, it, vi } from "vitest";
import { type KillSwitch, killSwitch, memoryFlagStore } from "./index.js";

const request = { messages: [] };
const down = new Error("The store is down.");
const ask = (gate: KillSwitch, feature?: string, notes: Note[] = []) =>
  gate(mock("ok"))(request, { metadata: feature ? { feature } : {}, onNote: (note) => notes.push(note) }).then(
    ({ text }) => text,
    (error) => `${error.kind}:${error.code}`,
  );

function remote() {
  const memory = memoryFlagStore();
  return { ...memory, get: vi.fn(async (name: string) => memory.get(name)) };
}

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

it("obeys the laws", async () => {
  await checkLayer(() => killSwitch(), {
    badOptions: { name: () => killSwitch({ store: remote() }), feature: () => killSwitch({ feature: [] }) },
  });
  await checkLayer(() => killSwitch({ store: remote(), name: "llm", when: async () => false }));
});

it("has a memory store that keeps the contract, which broken stores do not", async () => {
  await checkStore({ flags: memoryFlagStore() });
  const faults: ((store: FlagStore) => Partial<FlagStore>)[] = [
    () => ({ delete() {} }),
    (store) => ({ set: (name, key, value) => (value ? store.set(name, key, value) : undefined) }),
    (store) => ({ get: () => store.get("one"), set: (_, key, value) => store.set("one", key, value) }),
  ];
  for (const fault of faults) {
    const store = memoryFlagStore();
    await expect(checkStore({ flags: { ...store, ...fault(store) } })).rejects.toThrow("flags:");
  }
});

it("follows its variable with no restart", async () => {
  const gate = killSwitch({ env: "LLM_OFF" });
  const stopped = { "": 0, "0": 0, False: 0, "1": 2, '"TRUE"\r': 2, "search, chat": 1, chatter: 0 };
  for (const [value, count] of Object.entries(stopped)) {
    vi.stubEnv("LLM_OFF", value);
    const seen = [await ask(gate, "chat"), await ask(gate)];
    expect(seen, value).toEqual([count > 0 ? "disabled:env" : "ok", count > 1 ? "disabled:env" : "ok"]);
  }
  expect(await gate.state()).toEqual({ all: false, features: ["chatter"] });
});

it("stops only the features that it covers, before any work", async () => {
  const gate = killSwitch({ when: async () => true, feature: "chat" });
  const model = mock();
  await expect(gate(model)(request, { metadata: { feature: "chat" } })).rejects.toMatchObject({ code: "when" });
  expect(model.calls).toEqual([]);
  expect([await ask(gate, "search"), await ask(gate)]).toEqual(["ok", "ok"]);
  await expect(gate.engage("search")).rejects.toThrow("covers only chat");
  await expect(gate.release("")).rejects.toThrow('"feature" must be');
});

it("keeps the changes of two admins who act at once", async () => {
  const shared = { store: remote(), name: "llm" };
  const [one, two] = [killSwitch(shared), killSwitch(shared)];
  await Promise.all([one.engage("chat"), two.engage("all"), two.engage()]);
  expect(await one.state()).toEqual({ all: true, features: ["all", "chat"] });
  await one.release();
  expect([await ask(one, "chat"), await ask(one, "search")]).toEqual(["disabled:flag", "ok"]);
});

it("reads once for many calls, and keeps the last answer while the store fails", async () => {
  vi.useFakeTimers();
  const store = remote();
  const gate = killSwitch({ store, name: "llm" });
  await Promise.all(Array.from({ length: 50 }, () => ask(gate)));
  expect(store.get).toHaveBeenCalledTimes(1);
  await killSwitch({ store, name: "llm" }).engage("chat");
  expect(await ask(gate, "chat")).toBe("ok");
  vi.advanceTimersByTime(1_000);
  expect(await ask(gate, "chat")).toBe("disabled:flag");
  store.get.mockRejectedValue(down);
  vi.advanceTimersByTime(1_000);
  const notes: Note[] = [];
  expect([await ask(gate, "chat"), await ask(gate, "search", notes)]).toEqual(["disabled:flag", "ok"]);
  expect(notes).toEqual([{ layer: "killSwitch", type: "store-failed" }]);
  await expect(gate.state()).rejects.toBe(down);
  store.get.mockReturnValue(new Promise(() => {}));
  vi.advanceTimersByTime(1_000);
  expect(await ask(gate, "search")).toBe("ok");
});

it("follows whenStoreFails until the store has answered", async () => {
  const store = remote();
  store.get.mockRejectedValue(down);
  expect(await ask(killSwitch({ store, name: "llm" }))).toBe("ok");
  expect(await ask(killSwitch({ store, name: "llm", whenStoreFails: "refuse" }))).toBe("disabled:store-failed");
});

it("lets a caller leave during a slow read, which does not undo a newer engage", async () => {
  const store = remote();
  let answer = (_flags: Record<string, string>) => {};
  store.get.mockReturnValue(new Promise((resolve) => (answer = resolve)));
  const gate = killSwitch({ store, name: "llm" });
  const controller = new AbortController();
  const [leaving, staying] = [gate(mock())(request, { signal: controller.signal }), ask(gate)];
  controller.abort("gone");
  await expect(leaving).rejects.toBe("gone");
  await gate.engage();
  answer({});
  expect(await staying).toBe("disabled:flag");
});
