import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { countTokens } from "../count/index.js";
import { chunk } from "./index.js";

const texts = fc
  .array(
    fc.constantFrom("word ", "End. ", "\r\n\r\n", "\n# Title\n", "😀", "𠮷", "漢字。", "aaaaaaaaaaaa", "   ", "907"),
    {
      maxLength: 120,
      size: "max",
    },
  )
  .map((parts) => parts.join(""));
const split = async (text, options) => (await chunk(text, options)).map((piece) => piece.text);

describe("chunk", { timeout: 30_000 }, () => {
  it("loses nothing, keeps to its limits and never splits a surrogate pair", async () => {
    const models = fc.constantFrom(undefined, "claude-haiku-4-5");
    const sizes = fc.integer({ min: 4, max: 60 });
    const property = fc.asyncProperty(texts, sizes, fc.nat(5), models, async (text, maxTokens, tenths, model) => {
      const overlap = Math.floor((maxTokens * tenths) / 10);
      let previous = { start: -1, end: 0 };
      for (const piece of await chunk(text, { maxTokens, overlap, model })) {
        expect(piece.text).toBe(text.slice(piece.start, piece.end));
        expect(piece.text.isWellFormed()).toBe(true);
        expect(piece.tokens).toBe(await countTokens(piece.text, { model }));
        expect(piece.tokens).toBeLessThanOrEqual(maxTokens);
        expect(piece.start > previous.start && piece.start <= previous.end && piece.end > previous.end).toBe(true);
        expect(await countTokens(text.slice(piece.start, previous.end), { model })).toBeLessThanOrEqual(overlap);
        previous = piece;
      }
      expect(previous.end).toBe(text.length);
    });
    await fc.assert(property, { seed: 4, numRuns: 150 });
  });

  it.each([
    ["a heading", "One two three four five six\n", "# Next\n\nSeven. Eight nine ten and so on and on"],
    ["a paragraph", "One two three four five six\n\n", "Seven. Eight nine ten and so on and on"],
    ["a Windows paragraph", "One two three four five six\r\n\r\n", "Seven. Eight nine ten and so on and on"],
    ["a sentence", "One two three four five six. ", "Seven\neight nine ten and so on and on"],
  ])("cuts at %s before anything smaller", async (_, first, rest) => {
    expect((await split(first + rest, { maxTokens: 13 }))[0]).toBe(first);
  });

  it("repeats whole words as overlap", async () => {
    const [first, second] = await chunk("red green blue ".repeat(20), { maxTokens: 20, overlap: 6 });
    expect(second.start).toBeLessThan(first.end);
    expect(second.text).toMatch(/^(red|green|blue) /);
  });

  it("refuses limits that cannot work", async () => {
    await expect(chunk("text", { maxTokens: 3 })).rejects.toThrow("at least 4");
    await expect(chunk("text", { maxTokens: 10, overlap: 6 })).rejects.toThrow("at most half");
  });
});
