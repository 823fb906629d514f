import { type ScanRule, scanText } from "@llayer/core/kit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { harmlessCases, privateCases, unmarked } from "../../test/pattern-cases.js";
import { scanPieces } from "../../test/scan-pieces.js";
import { loadFinder } from "../finder.js";
import { detect } from "../index.js";
import { optionalPatternTypes, patternTypes } from "./index.js";

const types = [...patternTypes, ...optionalPatternTypes];
const rule: ScanRule = { ...(await loadFinder({ types })), replace: (matched) => `«${matched}»` };

const byDefault: ScanRule = { ...rule, ...(await loadFinder({})) };

function streamed(text: string, sizes: number[], scanRule = rule) {
  const pieces: string[] = [];
  for (let at = 0; at < text.length; ) {
    const size = sizes[pieces.length % sizes.length] ?? 1;
    pieces.push(text.slice(at, at + size));
    at += size;
  }
  return scanPieces(scanRule, pieces);
}

describe.each(Object.entries(privateCases))("%s", (type, cases) => {
  it.each(cases)("is found whole in %j", async (marked) => {
    const text = unmarked(marked);
    expect(scanText([rule], text)).toBe(marked);
    expect(new Set((await detect(text, { types })).map((match) => match.type))).toEqual(new Set([type]));
    expect(await detect(text, { types: types.filter((other) => other !== type) })).toEqual([]);
    expect((await streamed(text, [1])).all).toBe(marked);
  });
});

it.each(harmlessCases)("leaves alone %j", (text) => {
  expect(scanText([rule], text)).toBe(text);
});

describe("on a stream", () => {
  it("holds back only the last word of prose", async () => {
    const prose = "In 2019 we sold 40 units, and the password policy was new to all of us";
    expect((await streamed(prose, [1], byDefault)).early).toBe(prose.slice(0, -2));
  });

  it("holds back only a few characters of text without spaces", async () => {
    const prose = "今天天气很好我们一起去公园散步然后回家吃饭";
    expect((await streamed(prose, [1], byDefault)).early).toBe(prose.slice(0, -8));
  });

  it("gives the same result at every split", async () => {
    const texts = [...Object.values(privateCases).flat().map(unmarked), ...harmlessCases];
    const fragment = fc
      .tuple(fc.constantFrom(...texts), fc.nat(30), fc.nat(80))
      .map(([text, start, length]) => text.slice(start, start + length));
    const glue = fc.constantFrom(..." \n-.,:(+\"'@1中", "", "12 ", "0132 ", "card ", "call ", "password: ", " ext ");
    const text = fc.array(fc.oneof(fc.constantFrom(...texts), fragment, glue, glue), { maxLength: 14, size: "max" });
    const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(text, sizes, async (pieces, split) => {
        const whole = pieces.join("");
        expect((await streamed(whole, split)).all).toBe(scanText([rule], whole));
      }),
      { seed: 5, numRuns: 1000 },
    );
  }, 60_000);
});
