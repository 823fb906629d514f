import type { FactChange, FactStore, StoredFact } from "@llayer/core";
import { eventually, expectSame, expectThat, type Scenario, type Scenarios } from "./scenario.js";

const minuteMs = 60_000;

function fact(id: string, fields: Partial<StoredFact> = {}): StoredFact {
  return { version: 1, id, text: `fact ${id}`, createdAt: 1_800_000_000_001, vector: [1, 0], ...fields };
}

function change(epoch: string, fields: Partial<FactChange>): FactChange {
  return { epoch, remove: [], add: [], maxFacts: 10, ...fields };
}

async function idsOf(store: FactStore, name: string, owner = "ann"): Promise<string[]> {
  return (await store.list(name, owner)).map(({ id }) => id).sort();
}

/** A store may lack both `open` and `swap`, but not one of them. */
function withSwap(scenario: Scenario<Required<FactStore>>): Scenario<FactStore> {
  return async (store, name) => {
    expectThat(!store.open === !store.swap, "a store should have both open and swap, or neither");
    if (store.swap) await scenario(store as Required<FactStore>, name); // it has both
  };
}

const scenarios: Scenarios<FactStore> = {
  async "a fact comes back as it was, until it is replaced or deleted"(store, name) {
    const first = fact("{a} 🌊", { text: '"café"\r\n\ud800', vector: [0.1, -1e-9, 123456.789012345] });
    expectSame(await store.list(name, "ann"), [], "an unused owner's facts");
    await store.put(name, "ann", first, 10);
    expectSame(await store.list(name, "ann"), [first], "the facts");
    await store.put(name, "ann", fact(first.id), 10);
    expectSame(await store.list(name, "ann"), [fact(first.id)], "the facts after a replacement");
    expectSame(await store.delete(name, "ann", first.id), true, "a deletion");
    expectSame(await store.delete(name, "ann", first.id), false, "a second deletion");
  },

  async "writers together never pass the limit, and a full owner's fact can be replaced"(store, name) {
    const puts = await Promise.all(["a", "b", "c", "d"].map((id) => store.put(name, "ann", fact(id), 2)));
    const ids = await idsOf(store, name);
    expectSame([puts.filter(Boolean).length, ids.length], [2, 2], "the accepted and the kept facts");
    expectSame(await store.put(name, "ann", fact(ids[0] ?? ""), 1), true, "a replacement past the limit");
  },

  async "names and owners are kept apart"(store, name) {
    await store.put(name, "ann", fact("a"), 10);
    await store.put(name, "ann", fact("b"), 10);
    await store.put(name, "b:ann", fact("a"), 10);
    expectSame(await idsOf(store, `${name}:b`), [], "another name's facts");
    expectSame(await store.clear(name, "ann"), 2, "the number of cleared facts");
    expectSame(await idsOf(store, name), [], "the facts after clear");
    expectSame(await idsOf(store, name, "b:ann"), ["a"], "another owner's facts");
  },

  "a write that began before clear adds nothing after it": withSwap(async (store, name) => {
    expectSame(await store.open(name, "ann", "first", minuteMs), "first", "a new epoch");
    expectSame(await store.open(name, "ann", "second", minuteMs), "first", "an epoch opened again");
    await store.clear(name, "ann");
    const late = change("first", { add: [fact("a")] });
    expectSame(await store.swap(name, "ann", late), "erased", "a swap after clear");
    expectSame(await store.open(name, "ann", "third", minuteMs), "third", "the epoch after clear");
    expectSame(await store.swap(name, "ann", late), "erased", "a swap in a later epoch");
    expectSame(await idsOf(store, name), [], "the facts");
  }),

  "of the writers that saw the same facts, exactly one adds to them": withSwap(async (store, name) => {
    const epoch = await store.open(name, "ann", "first", minuteMs);
    await store.put(name, "ann", fact("old"), 10);
    const ids = ["a", "b", "c"];
    const outcomes = await Promise.all(
      ids.map((id) => store.swap(name, "ann", change(epoch, { seen: ["old"], remove: ["old"], add: [fact(id)] }))),
    );
    expectSame([...outcomes].sort(), ["changed", "changed", "done"], "the outcomes");
    expectSame(await idsOf(store, name), [ids[outcomes.indexOf("done")]], "the facts");
  }),

  "a swap is made whole or not at all, and counts what it removes": withSwap(async (store, name) => {
    const epoch = await store.open(name, "ann", "first", minuteMs);
    await store.put(name, "ann", fact("old"), 1);
    const replace = (...ids: string[]): FactChange =>
      change(epoch, { remove: ["old"], add: ids.map((id) => fact(id)), maxFacts: 1 });
    expectSame(await store.swap(name, "ann", replace("a", "b")), "full", "a swap past the limit");
    expectSame(await idsOf(store, name), ["old"], "the facts after a refusal");
    expectSame(await store.swap(name, "ann", replace("a")), "done", "a swap at the limit");
    expectSame(await idsOf(store, name), ["a"], "the facts after a swap");
  }),

  "an epoch expires unless it is opened again, and facts do not": withSwap(async (store, name) => {
    await store.open(name, "b:ann", "renewed", 600);
    await store.open(name, "b:ann", "unused", minuteMs);
    await store.put(name, "ann", fact("a"), 10);
    await store.open(name, "ann", "brief", 600);
    await eventually("expiry", async () => (await store.swap(name, "ann", change("brief", {}))) === "erased");
    expectSame(await store.swap(name, "b:ann", change("renewed", {})), "done", "a swap in a renewed epoch");
    expectSame(await idsOf(store, name), ["a"], "the facts");
  }),
};

/** Facts never expire, so each scenario clears its own. */
export const factScenarios: Scenarios<FactStore> = Object.fromEntries(
  Object.entries(scenarios).map(([promise, scenario]): [string, Scenario<FactStore>] => [
    promise,
    async (store, name) => {
      await scenario(store, name);
      for (const owner of ["ann", "b:ann"]) await store.clear(name, owner);
    },
  ]),
);
