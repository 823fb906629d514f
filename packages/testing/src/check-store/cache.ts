import type { CacheStore } from "@llayer/core";
import { eventually, expectSame, expectThat, type Scenarios } from "./scenario.js";

const lasting = { ttlMs: 60_000, tags: [] };

export const cacheScenarios: Scenarios<CacheStore> = {
  async "a value is kept until it is replaced or deleted"(store, name) {
    expectSame(await store.get(name, "a"), undefined, "an unused key");
    await store.set(name, "a", "first", lasting);
    await store.set(name, "a", "second", lasting);
    expectSame(await store.get(name, "a"), "second", "a replaced value");
    await store.delete(name, "a");
    await store.delete(name, "a");
    expectSame(await store.get(name, "a"), undefined, "a deleted value");
  },

  async "a value expires by its latest lifetime, and its tag lasts for the others"(store, name) {
    await store.set(name, "long", "kept", { ttlMs: 100, tags: ["t"] });
    await store.set(name, "long", "kept", { ttlMs: 60_000, tags: ["t"] });
    await store.set(name, "short", "gone", { ttlMs: 100, tags: ["t"] });
    await eventually("expiry", async () => (await store.get(name, "short")) === undefined);
    expectSame(await store.get(name, "long"), "kept", "a value whose lifetime was extended");
    await store.invalidate(name, "t");
    expectSame(await store.get(name, "long"), undefined, "a value that outlived another with its tag");
  },

  async "a tag removes its values and no others"(store, name) {
    const tagged = { a: ["x", "y"], b: ["y"], c: ["yy"] };
    for (const [key, tags] of Object.entries(tagged)) await store.set(name, key, key, { ...lasting, tags });
    await store.invalidate(name, "y");
    await store.invalidate(name, "unused");
    const left = await Promise.all(Object.keys(tagged).map((key) => store.get(name, key)));
    expectSame(left, [undefined, undefined, "c"], "the values");
    await store.set(name, "b", "again", { ...lasting, tags: ["y"] });
    expectSame(await store.get(name, "b"), "again", "a value written after the invalidation");
  },

  async "names are kept apart"(store, name) {
    await store.set(name, "a:b", "short name", { ...lasting, tags: ["t"] });
    await store.set(`${name}:a`, "b", "long name", { ...lasting, tags: ["t"] });
    expectSame(await store.get(name, "a:b"), "short name", "the first name's value");
    await store.invalidate(name, "t");
    await store.set(name, "c", "untagged", lasting);
    await store.clear(name);
    expectSame(await store.get(name, "c"), undefined, "a cleared value");
    expectSame(await store.get(`${name}:a`, "b"), "long name", "the second name's value");
  },

  async "keys and values come back as the text that they were"(store, name) {
    const values = { empty: "", number: "007", "../up": '{"a":null}', constructor: "null", "café {*} 🌊": "a\r\n🌊" };
    for (const [key, value] of Object.entries(values)) {
      await store.set(name, key, value, { ...lasting, tags: [key] });
      expectSame(await store.get(name, key), value, `the value of ${key}`);
    }
  },

  async "writers of one key leave one whole value"(store, name) {
    const values = Array.from({ length: 10 }, (_, digit) => String(digit).repeat(10_000));
    await Promise.all(values.map((value) => store.set(name, "a", value, lasting)));
    expectThat(values.includes((await store.get(name, "a")) ?? ""), "the value is none of those written");
  },
};
