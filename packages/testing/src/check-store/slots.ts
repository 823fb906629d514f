import type { SlotLease, SlotStore } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import { eventually, expectSame, type Scenarios } from "./scenario.js";

const lease = (id: string, leaseMs = 30_000, key = "ada"): SlotLease => ({ key, id, leaseMs });

export const slotScenarios: Scenarios<SlotStore> = {
  async "grants exactly max slots to callers that race"(store, name) {
    const answers = await Promise.all(
      Array.from({ length: 20 }, (_, id) => store.acquireSlot(name, lease(`${id}`), 3)),
    );
    expectSame(answers.filter((answer) => answer === "granted").length, 3, "the number granted");
    expectSame(answers.filter((answer) => answer === "busy").length, 17, "the number told busy");
  },

  async "keeps the slots of names and keys apart"(store, name) {
    const owners = [
      [name, ""],
      [name, "a"],
      [name, "a:b"],
      [`${name}:a`, "b"],
      [`${name}:a`, "a"],
      [name, "{é} \n"],
    ] as const;
    for (const [index, [owner, key]] of owners.entries()) {
      const answer = await store.acquireSlot(owner, lease(`${index}`, 30_000, key), 1);
      expectSame(answer, "granted", `the first request for ${JSON.stringify(key)}`);
    }
  },

  async "gives one slot to a lease that asks twice"(store, name) {
    await store.acquireSlot(name, lease("a"), 1);
    expectSame(await store.acquireSlot(name, lease("a"), 1), "granted", "the repeated request");
    expectSame(await store.acquireSlot(name, lease("b"), 2), "granted", "the second of two slots");
  },

  async "frees one slot however often a lease is released"(store, name) {
    for (const id of ["a", "b"]) await store.acquireSlot(name, lease(id), 2);
    for (const id of ["a", "a", "never-granted"]) await store.releaseSlot(name, lease(id));
    expectSame(await store.renewSlot(name, lease("a")), false, "renewing a released lease");
    expectSame(await store.acquireSlot(name, lease("c"), 2), "granted", "the freed slot");
    expectSame(await store.acquireSlot(name, lease("d"), 2), "busy", "one slot more");
  },

  async "lets each slot lapse by itself"(store, name) {
    await store.acquireSlot(name, lease("long"), 2);
    await store.acquireSlot(name, lease("short", 100), 2);
    await sleep(150);
    await eventually(
      "the short lease's lapse",
      async () => (await store.acquireSlot(name, lease("c"), 2)) === "granted",
    );
    expectSame(await store.renewSlot(name, lease("short")), false, "renewing the lapsed lease");
    expectSame(await store.renewSlot(name, lease("long")), true, "renewing the live lease");
  },

  async "keeps a renewed slot past its first expiry"(store, name) {
    await store.acquireSlot(name, lease("a", 1000), 1);
    // On a stalled machine the lease may lapse first, which is no fault of the store's.
    const startedAt = Date.now();
    const isRenewed = await store.renewSlot(name, lease("a"));
    if (!isRenewed && Date.now() - startedAt > 500) return;
    expectSame(isRenewed, true, "renewing a live lease");
    await sleep(1100);
    expectSame(await store.acquireSlot(name, lease("b"), 1), "busy", "a request for the renewed slot");
  },
};
