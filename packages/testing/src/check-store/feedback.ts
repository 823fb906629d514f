import type { FeedbackAmounts, FeedbackStore } from "@llayer/core";
import { eventually, expectSame, type Scenarios } from "./scenario.js";

const first = { prompt: "p", version: "9" };
const second = { prompt: "p", version: "10" };
const ttlMs = 60_000;

/** The totals of each version in order, without those at 0, which a store may leave out. */
async function totalsOf(store: FeedbackStore, name: string, prompt = "p"): Promise<[string, FeedbackAmounts][]> {
  return (await store.read(name, prompt)).map(({ version, totals }) => [
    version,
    Object.fromEntries(Object.entries(totals).filter(([, amount]) => amount !== 0)),
  ]);
}

export const feedbackScenarios: Scenarios<FeedbackStore> = {
  async "amounts add up for each version, in the order of arrival"(store, name) {
    expectSame(await store.read(name, "p"), [], "an unused name");
    await store.add(name, first, { usd: 2.5e-9 });
    await Promise.all(Array.from({ length: 20 }, () => store.add(name, second, { calls: 1, usd: 0.25 })));
    const expected = [
      ["9", { usd: 2.5e-9 }],
      ["10", { calls: 20, usd: 5 }],
    ];
    expectSame(await totalsOf(store, name), expected, "the totals");
  },

  async "names, prompts and versions are kept apart, whatever their text"(store, name) {
    const amounts = { "a b:c": 1, constructor: 2, "café {*} 🌊": 3 };
    await store.add(name, { prompt: "a:b c", version: "{d} é" }, amounts);
    await store.add(name, { prompt: "a", version: "b c:{d} é" }, { other: 1 });
    await store.open(name, { prompt: "a:b c", version: "{d} é", id: "call {1}", ttlMs });
    expectSame(await store.rate(`${name}:a`, "call {1}", { k: { other: 1 } }), false, "rating another name's call");
    await store.rate(name, "call {1}", { "a key": { "a b:c": 1 } });
    expectSame(await totalsOf(store, name, "a:b c"), [["{d} é", { ...amounts, "a b:c": 2 }]], "the totals");
    expectSame(await store.read(`${name}:a`, "a"), [], "another name's totals");
  },

  async "the last 1,000 latencies are kept"(store, name) {
    await store.add(name, first, {}, 0.5);
    await store.add(name, first, {});
    expectSame((await store.read(name, "p"))[0]?.latenciesMs, [0.5], "the latencies");
    // A few at a time: a burst would hold up the scenarios that are timing an expiry.
    for (let round = 0; round < 200; round++)
      await Promise.all(Array.from({ length: 5 }, () => store.add(name, first, {}, 7)));
    const kept = (await store.read(name, "p"))[0]?.latenciesMs ?? [];
    expectSame([kept.length, [...new Set(kept)]], [1_000, [7]], "the number of latencies, and their values");
  },

  async "a rating replaces the call's earlier one with the same key, however many race"(store, name) {
    expectSame(await store.rate(name, "a", { stars: { five: 1 } }), false, "rating an unknown call");
    await store.open(name, { ...first, id: "a", ttlMs });
    expectSame(await store.rate(name, "a", { stars: { five: 1 }, solved: { yes: 1 } }), true, "rating an open call");
    await Promise.all(Array.from({ length: 20 }, () => store.rate(name, "a", { stars: { two: 1, sum: 0.5 } })));
    expectSame(await totalsOf(store, name), [["9", { two: 1, sum: 0.5, yes: 1 }]], "the totals");
  },

  async "opening a call again keeps its ratings only for the same variant"(store, name) {
    for (const variant of [first, first, second]) {
      await store.open(name, { ...variant, id: "a", ttlMs });
      await store.rate(name, "a", { stars: { five: 1 } });
    }
    expectSame(
      await totalsOf(store, name),
      [
        ["9", { five: 1 }],
        ["10", { five: 1 }],
      ],
      "the totals",
    );
  },

  async "a call closes after its time, and the totals stay"(store, name) {
    await store.add(name, first, { calls: 1 });
    await store.open(name, { ...first, id: "a", ttlMs: 50 });
    await eventually("the call's closing", async () => !(await store.rate(name, "a", {})));
    expectSame(await totalsOf(store, name), [["9", { calls: 1 }]], "the totals");
  },
};
