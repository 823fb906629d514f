import type { FlagStore } from "@llayer/core";
import { expectSame, type Scenarios } from "./scenario.js";

export const flagScenarios: Scenarios<FlagStore> = {
  async "a value is kept until it is replaced or deleted"(store, name) {
    expectSame(await store.get(name), {}, "an unused name");
    await store.set(name, "a", "first");
    await store.set(name, "b", "other");
    await store.set(name, "a", "second");
    expectSame(await store.get(name), { a: "second", b: "other" }, "the flags after a replacement");
    await store.delete(name, "a");
    await store.delete(name, "a");
    expectSame(await store.get(name), { b: "other" }, "the flags after a deletion");
  },

  async "names are kept apart"(store, name) {
    await store.set(name, "a:b", "short name");
    await store.set(`${name}:a`, "b", "long name");
    await store.delete(`${name}:a`, "a:b");
    expectSame(await store.get(name), { "a:b": "short name" }, "the first name's flags");
    expectSame(await store.get(`${name}:a`), { b: "long name" }, "the second name's flags");
  },

  async "writers of different keys do not undo each other"(store, name) {
    const keys = Array.from({ length: 20 }, (_, index) => `key${index}`);
    await store.set(name, "old", "on");
    await Promise.all([store.delete(name, "old"), ...keys.map((key) => store.set(name, key, "on"))]);
    expectSame(await store.get(name), Object.fromEntries(keys.map((key) => [key, "on"])), "the flags");
  },

  async "of writers who swap one value, exactly one wins"(store, name) {
    if (!store.swap) return;
    let held: string | undefined;
    for (const round of ["first", 'second "é"\n']) {
      const values = Array.from({ length: 10 }, (_, index) => `${round} ${index}`);
      const swapped = await Promise.all(values.map((value) => store.swap?.(name, "a", held, value)));
      expectSame(swapped.filter(Boolean).length, 1, "the number of winners");
      held = values[swapped.indexOf(true)];
      expectSame(await store.get(name), { a: held }, "the flags");
    }
    await store.set(name, "empty", "");
    expectSame(await store.swap(name, "empty", undefined, "x"), false, "a swap that takes an empty value for none");
    expectSame(await store.swap(name, "absent", "", "x"), false, "a swap that takes none for an empty value");
  },

  async "keys and values come back as the text that they were"(store, name) {
    const flags = { empty: "", number: "007", json: '{"a":null}', constructor: "null", "café {*} 🌊": "a\r\nb" };
    for (const [key, value] of Object.entries(flags)) await store.set(name, key, value);
    expectSame(await store.get(name), flags, "the flags");
  },
};
