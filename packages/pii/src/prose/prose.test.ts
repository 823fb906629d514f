import { type ScanRule, scanText } from "@llayer/core/kit";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { labelledTexts } from "../../test/accuracy-texts.js";
import { scanPieces } from "../../test/scan-pieces.js";
import { mergeOverlaps } from "../finder.js";
import type { Detection } from "../options.js";
import { loadProse } from "./index.js";

const prose = await loadProse();
const both = new Set(["name", "address"]);

const ruleFor = (types: ReadonlySet<string>): ScanRule<Detection> => ({
  context: prose.context,
  find: (text, from) => mergeOverlaps(prose.find(text, types, from)),
  undecided: (text, from) => prose.undecided(text, types, from),
  replace: (_, { type }) => `<${type}>`,
});

describe("names and addresses", () => {
  it.each([
    ["Ask Dr. Stone about Maria de la Cruz's file.", "Ask Dr. <name> about <name>'s file."],
    ["请联系Anna Kowalska。", "请联系<name>。"],
    ["Anna Kowalska Tel: none\nTel:+1", "<name> Tel: none\nTel:+1"],
    ["Signed: Helen A Novak", "Signed: <name>"],
    ["Go to 12 Elm St., Apt 4, Salem, OR 97301. Then wait.", "Go to <address>. Then wait."],
    ["Post it to Bahnhofstr. 5\n8001 Zürich\nPhone: none", "Post it to <address>\nPhone: none"],
    ["USS Example\nFPO AP 96601", "<address>"],
  ])("masks %j", (text, masked) => {
    expect(scanText([ruleFor(both)], text)).toBe(masked);
  });

  it.each([
    "Order 48213 of 3 May 2025 costs $19.99 in version 2.4.1.",
    "Morgan Freight Ltd opened in New Zealand.",
    "const maria = new Jordan(); maria_id = 4;",
    "It took 5 minutes to drive 3 miles down the road.",
    "Acme Corp called. Pt lives alone.",
    "California voted, he said Sunday.",
    "constructor __proto__ Constructor",
  ])("leaves %j alone", (text) => {
    expect(prose.find(text, both)).toEqual([]);
  });

  it("finds only the types asked for", () => {
    const text = "Anna Kowalska, 9 Mill Road";
    expect(scanText([ruleFor(new Set(["name"]))], text)).toBe("<name>, 9 Mill Road");
    expect(scanText([ruleFor(new Set(["address"]))], text)).toBe("Anna Kowalska, <address>");
  });

  it("holds back only what could still become a match", async () => {
    expect((await scanPieces(ruleFor(both), [..."we wrote to Anna Kow"])).early).toBe("we wrote to ");
  });

  it("gives the same result at every split", async () => {
    const words = labelledTexts.flatMap(({ text }) => text.split(/(?<=\s)/));
    const phrase = fc
      .tuple(fc.nat(words.length - 1), fc.integer({ min: 1, max: 12 }))
      .map(([at, length]) => words.slice(at, at + length).join(""));
    const noise = fc.constantFrom(..."'-.,\n /#@s😀é", "'s", " ".repeat(13), "A".repeat(40), "12 ", "J. ");
    const texts = fc.array(fc.oneof(phrase, noise), { maxLength: 12 }).map((parts) => parts.join(""));
    const typeSets = fc.constantFrom(both, new Set(["name"]), new Set(["address"]));
    await fc.assert(
      fc.asyncProperty(texts, typeSets, fc.integer({ min: 2, max: 30 }), async (text, types, size) => {
        const whole = scanText([ruleFor(types)], text);
        expect((await scanPieces(ruleFor(types), text.split(""))).all).toBe(whole);
        expect((await scanPieces(ruleFor(types), text.match(new RegExp(`[^]{1,${size}}`, "g")) ?? [])).all).toBe(whole);
      }),
      { seed: 5, numRuns: 400 },
    );
  }, 60_000);

  it.each(["a", "a-", "Anna ", "1 ", "1 Elm Street, ", "J. "])("holds back a bounded tail of endless %j", (unit) => {
    const text = unit.repeat(5000);
    expect(text.length - prose.undecided(text, both, 0)).toBeLessThan(200);
  });
});
