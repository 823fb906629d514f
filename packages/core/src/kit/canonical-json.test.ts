import fc from "fast-check";
import { expect, it } from "vitest";
import { canonicalJson } from "./index.js";

it("keeps the data and ignores the order of keys", () => {
  const holds = fc.property(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }), { maxKeys: 30 }), (value) => {
    const text = canonicalJson(value);
    expect(JSON.parse(text)).toEqual(JSON.parse(JSON.stringify(value)));
    expect(canonicalJson(Object.fromEntries(Object.entries(value).reverse()))).toBe(text);
  });
  fc.assert(holds, { seed: 4, numRuns: 50 });
});

it("tells undefined from null, and refuses a cycle", () => {
  expect(canonicalJson([undefined])).not.toBe(canonicalJson([null]));
  const cycle: unknown[] = [];
  cycle.push(cycle);
  expect(() => canonicalJson(cycle)).toThrow("128 levels");
});
