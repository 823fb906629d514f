import fc from "fast-check";
import { expect, it } from "vitest";
import { fold, foldCharacter, foldText } from "./fold.js";

it.each([
  ["CAFÉ", "cafe\u0301"],
  ["ｃａｆｅ", "cafe"],
  ["c\u200ba\u00adf\u{e0041}e", "cafe"],
  ["\u0441\u0430fe", "cafe"],
  ["𝐜𝐚𝐟𝐞", "cafe"],
  ["Straße", "STRASSE"],
  ["ΟΔΟΣ", "οδος"],
  ["ｶﾞ", "ガ"],
])("folds %s and %s alike", (one, other) => {
  expect(foldText(one)).toBe(foldText(other));
});

it("keeps the marks that spell a word", () => {
  expect(foldText("काम")).not.toBe(foldText("कम"));
  expect(foldText("ガ")).not.toBe(foldText("カ"));
});

it("maps each folded unit back to its character", () => {
  expect(fold("A\u200bß𝐜")).toEqual({ text: "assc", offsets: [0, 2, 2, 3, 5] });
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), (source) => {
      const { text, offsets } = fold(source);
      expect(text).toBe([...source].map(foldCharacter).join(""));
      expect(offsets).toHaveLength(text.length + 1);
    }),
    { seed: 5 },
  );
});
