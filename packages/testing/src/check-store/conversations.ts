import type { ConversationStore, ConversationWrite } from "@llayer/core";
import { eventually, expectSame, expectThat, type Scenarios } from "./scenario.js";

function write(revision: string, fields: Partial<ConversationWrite> = {}): ConversationWrite {
  return { revision, data: `data ${revision}`, ttlMs: 60_000, owners: [], ...fields };
}

export const conversationScenarios: Scenarios<ConversationStore> = {
  async "opening makes a record once, and keeps its text as it was"(store, name) {
    const first = { revision: "007", data: '{"a":null}\r\ncafé 🌊' };
    expectThat((await store.read(name, "{a}")) === undefined, "an unused id should read as undefined");
    expectSame(await store.open(name, "{a}", write("007", first)), first, "a new record");
    expectSame(await store.open(name, "{a}", write("2")), first, "a record opened again");
    expectSame(await store.read(name, "{a}"), first, "a record that is read");
  },

  async "of the writers that saw one revision, exactly one wins"(store, name) {
    await store.open(name, "a", write("start"));
    const wins = await Promise.all(["0", "1", "2", "3"].map((next) => store.swap(name, "a", "start", write(next))));
    expectSame(wins.filter(Boolean), [true], "the successful swaps");
    const winner = String(wins.indexOf(true));
    expectSame(await store.read(name, "a"), { revision: winner, data: `data ${winner}` }, "the record");
  },

  async "a swap does not bring back a deleted record"(store, name) {
    await store.open(name, "a", write("1"));
    await store.delete(name, "a");
    await store.delete(name, "a");
    expectSame(await store.swap(name, "a", "1", write("2")), false, "a swap after a deletion");
    expectThat((await store.read(name, "a")) === undefined, "a deleted record came back");
  },

  async "owners add up, and go with their record"(store, name) {
    await store.open(name, "a", write("1", { owners: ["ann"] }));
    await store.open(name, "b", write("2", { owners: ["ann"] }));
    await store.open(name, "a", write("3", { owners: ["bob"] }));
    await store.swap(name, "a", "1", write("4"));
    expectSame([...(await store.list(name, "ann"))].sort(), ["a", "b"], "the first owner's ids");
    expectSame(await store.list(name, "bob"), ["a"], "the second owner's ids");
    await store.delete(name, "a");
    await store.open(name, "a", write("5"));
    expectSame(await store.list(name, "bob"), [], "the ids after a deletion");
  },

  async "names are kept apart"(store, name) {
    await store.open(name, "a:b", write("1", { owners: ["ann"] }));
    expectThat((await store.read(`${name}:a`, "b")) === undefined, "another name's record was read");
    expectSame(await store.list(`${name}:a`, "ann"), [], "another name's ids");
  },

  async "a record expires, unless opening or swapping has renewed it"(store, name) {
    const brief = write("1", { ttlMs: 600, owners: ["ann"] });
    await store.open(name, "opened", brief);
    await store.open(name, "opened", write("2"));
    await store.open(name, "swapped", brief);
    await store.swap(name, "swapped", "1", write("2"));
    await store.open(name, "left", brief);
    await eventually("expiry", async () => (await store.read(name, "left")) === undefined);
    expectSame([...(await store.list(name, "ann"))].sort(), ["opened", "swapped"], "the live ids");
  },
};
