import { type Call, type SlotStore, stream } from "@llayer/core";
import { abortable } from "@llayer/core/kit";
import { checkLayer } from "@llayer/testing";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { type ConcurrencyOptions, concurrency, memorySlots } from "./index.js";
import { type Ranked, rankedQueue } from "./queue.js";

const tick = (ms = 0) => vi.advanceTimersByTimeAsync(ms);
const priority = (value: string) => ({ metadata: { priority: value } });
const user = (value: string) => ({ metadata: { user: value } });
const down = () => Promise.reject(new Error("down"));

function setup(options: ConcurrencyOptions<string>) {
  const layer = concurrency(options);
  const running = new Map<string, () => void>();
  const outcomes: Record<string, unknown> = {};
  const complete = layer(async (id: string, call?: Call) => {
    await call?.onEvent?.({ type: "text", text: id });
    await abortable(new Promise<void>((resolve) => running.set(id, resolve)), call?.signal);
    return "done";
  });
  const start = (id: string, call?: Call) => {
    complete(id, call)
      .catch((error) => error.kind ?? error)
      .then((outcome) => {
        outcomes[id] = outcome;
      });
    return tick();
  };
  const finish = (id: string) => {
    running.get(id)?.();
    return tick();
  };
  return { layer, complete, start, finish, outcomes, started: () => [...running.keys()].join("") };
}

it("obeys the laws", () =>
  checkLayer(() => concurrency({ max: 2 }), {
    badOptions: { max: () => concurrency({ max: 0 }), name: () => concurrency({ max: 1, store: memorySlots() }) },
  }));
it("obeys the laws with a store", () => checkLayer(() => concurrency({ max: 2, name: "n", store: memorySlots() })));

it("keeps both ends of the queue right through any adds and removals", () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: -2, max: 4 }), fc.nat()), { maxLength: 200, size: "max" });
  const property = fc.property(steps, (list) => {
    const queue = rankedQueue<Ranked>();
    const model: Ranked[] = [];
    for (const [arrival, [rank, pick]] of list.entries()) {
      const item = { priority: rank, arrival };
      if (rank > 2) for (const gone of model.splice(pick % model.length, 1)) queue.remove(gone);
      else queue.add(model[model.push(item) - 1] ?? item);
      model.sort((a, b) => b.priority - a.priority);
      expect([queue.first(), queue.last(), queue.size()]).toEqual([model[0], model.at(-1), model.length]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

describe("in fake time", () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  describe.each([
    ["in memory", () => ({})],
    ["with a store", () => ({ name: "n", store: memorySlots() })],
  ])("%s", (_, where) => {
    it("frees the slot once when a stream is left midway", async () => {
      const t = setup({ max: 1, ...where() });
      for await (const _event of stream(t.complete, "")) {
        expect(t.layer.running).toBe(1);
        break;
      }
      await t.start("b");
      await t.start("c");
      expect([t.started(), t.layer.running, t.layer.queued]).toEqual(["b", 1, 1]);
      for (const id of "bc") await t.finish(id);
      expect([t.layer.running, vi.getTimerCount()]).toEqual([0, 0]);
    });

    it("serves by priority then arrival, and displaces the lowest from a full queue", async () => {
      const t = setup({ max: 1, maxQueue: 3, ...where() });
      const ranks = { a: "low", b: "low", c: "normal", d: "0", e: "low", f: "high" };
      for (const [id, rank] of Object.entries(ranks)) await t.start(id, priority(rank));
      expect(t.outcomes).toEqual({ b: "throttled", e: "throttled" });
      for (const id of "afc") await t.finish(id);
      expect(t.started()).toBe("afcd");
    });

    it("drops waiters that abort or wait too long", async () => {
      const t = setup({ max: 1, maxWaitMs: 100, ...where() });
      const controller = new AbortController();
      for (const id of "ab") await t.start(id);
      await t.start("c", { signal: controller.signal });
      controller.abort("left");
      await tick(100);
      await t.finish("a");
      expect([t.outcomes, vi.getTimerCount()]).toEqual([{ a: "done", b: "throttled", c: "left" }, 0]);
    });

    it("limits each caller by its plan, and frees idle keys", async () => {
      const t = setup({
        max: (_id, call) => (call?.metadata?.user === "pro" ? 2 : 1),
        by: "user",
        maxKeys: 2,
        maxQueue: 0,
        ...where(),
      });
      for (const [id, name] of Object.entries({ a: "pro", b: "pro", c: "x", d: "x", e: "y" }))
        await t.start(id, user(name));
      await t.finish("c");
      await t.start("f", user("y"));
      expect([t.started(), t.outcomes]).toEqual(["abcf", { c: "done", d: "throttled", e: "throttled" }]);
    });
  });

  it("renews a long call's slot, and polls once for a whole queue until another process frees it", async () => {
    const store = memorySlots();
    const asked = vi.spyOn(store, "acquireSlot");
    const options = { max: 1, name: "n", store, leaseMs: 300 };
    const [here, there] = [setup(options), setup(options)];
    await there.start("a");
    for (let id = 0; id < 50; id++) await here.start(`${id}`);
    await tick(10_000);
    expect(here.started()).toBe("");
    expect(asked.mock.calls.length).toBeLessThan(50);
    await there.finish("a");
    await tick(500);
    expect(here.started()).toBe("0");
  });

  it("takes over the slot of a killed process", async () => {
    const store = memorySlots();
    store.acquireSlot("n", { key: "", id: "dead", leaseMs: 1000 }, 1);
    const t = setup({ max: 1, name: "n", store });
    await t.start("a");
    expect(t.started()).toBe("");
    await tick(1500);
    expect(t.started()).toBe("a");
  });

  it.each([
    [undefined, "a", "ab"],
    ["allow", "ab", "ab"],
    ["refuse", "", ""],
  ] as const)("follows %s when the store fails", async (policy, before, after) => {
    const store = { acquireSlot: down, renewSlot: down, releaseSlot: down };
    const t = setup({ max: 1, name: "n", store, ...(policy && { whenStoreFails: policy }) });
    const onNote = vi.fn();
    for (const id of "ab") await t.start(id, { onNote });
    expect(t.started()).toBe(before);
    await t.finish("a");
    expect(t.started()).toBe(after);
    expect(onNote).toHaveBeenCalledWith(expect.objectContaining({ type: "store-failed" }));
  });

  it("rejects at once on abort while the store answers, and releases the late grant", async () => {
    const slots = memorySlots();
    const store: SlotStore = {
      ...slots,
      acquireSlot: (...args) => new Promise((resolve) => setTimeout(() => resolve(slots.acquireSlot(...args)), 50)),
    };
    const t = setup({ max: 1, name: "n", store });
    const controller = new AbortController();
    await t.start("a", { signal: controller.signal });
    controller.abort("left");
    await tick();
    expect(t.outcomes).toEqual({ a: "left" });
    await tick(50);
    expect(slots.acquireSlot("n", { key: "", id: "b", leaseMs: 100 }, 1)).toBe("granted");
  });
});
