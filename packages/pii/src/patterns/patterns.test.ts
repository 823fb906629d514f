import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type ScanRule, type Span, scanText, scanThrough } from "../../../core/src/kit/scan/scanner.js";
import { harmlessCases, privateCases, unmarked } from "../../test/pattern-cases.js";
import { findPatterns, patternContext, patternsUndecided, patternTypes } from "./index.js";

const types = new Set<string>(patternTypes);
const rule: ScanRule = {
  context: patternContext,
  undecided: (text, from) => patternsUndecided(text, types, from),
  find(text, from) {
    const merged: Span[] = [];
    for (const { start, end } of findPatterns(text, types, from)) {
      const last = merged.at(-1);
      if (last && start < last.end) merged[merged.length - 1] = { start: last.start, end: Math.max(end, last.end) };
      else merged.push({ start, end });
    }
    return merged;
  },
  replace: (matched) => `«${matched}»`,
};

function streamed(text: string, sizes: number[], { ends = true } = {}) {
  let released = "";
  const sink = scanThrough([rule], { text: (piece) => (released += piece), mark() {}, end() {} });
  for (let at = 0, turn = 0; at < text.length; turn++) {
    const size = sizes[turn % sizes.length] ?? 1;
    sink.text(text.slice(at, at + size));
    at += size;
  }
  if (ends) sink.end();
  return released;
}

describe.each(Object.entries(privateCases))("%s", (type, cases) => {
  it.each(cases)("is found whole in %j", (marked) => {
    const text = unmarked(marked);
    expect(scanText([rule], text)).toBe(marked);
    expect(new Set(findPatterns(text, types).map((match) => match.type))).toEqual(new Set([type]));
    expect(findPatterns(text, new Set(patternTypes.filter((other) => other !== type)))).toEqual([]);
    expect(streamed(text, [1])).toBe(marked);
  });
});

it.each(harmlessCases)("leaves alone %j", (text) => {
  expect(scanText([rule], text)).toBe(text);
});

describe("on a stream", () => {
  it("holds back only the last word of prose", () => {
    const prose = "In 2019 we sold 40 units, and the password policy was new to all of us";
    expect(streamed(prose, [1], { ends: false })).toBe(prose.slice(0, -2));
  });

  it("holds back only a few characters of text without spaces", () => {
    const prose = "今天天气很好我们一起去公园散步然后回家吃饭";
    expect(streamed(prose, [1], { ends: false })).toBe(prose.slice(0, -8));
  });

  it("gives the same result at every split", () => {
    const texts = [...Object.values(privateCases).flat().map(unmarked), ...harmlessCases];
    const fragment = fc
      .tuple(fc.constantFrom(...texts), fc.nat(30), fc.nat(80))
      .map(([text, start, length]) => text.slice(start, start + length));
    const glue = fc.constantFrom(..." \n-.,:(+\"'@1中", "", "12 ", "0132 ", "card ", "call ", "password: ", " ext ");
    const text = fc.array(fc.oneof(fc.constantFrom(...texts), fragment, glue, glue), { maxLength: 14, size: "max" });
    const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
    fc.assert(
      fc.property(text, sizes, (pieces, split) => {
        const whole = pieces.join("");
        expect(streamed(whole, split)).toBe(scanText([rule], whole));
      }),
      { seed: 5, numRuns: 1000 },
    );
  });
});
