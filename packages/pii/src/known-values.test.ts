import fc from "fast-check";
import { expect, it } from "vitest";
import { searchFor } from "./known-values.js";

it("finds the longest value that ends at each place, whether the values are few or many", () => {
  const textOf = (minLength: number, maxLength: number) =>
    fc.string({ unit: fc.constantFrom("a", "b", " "), minLength, maxLength, size: "max" });
  const valueLists = fc.uniqueArray(textOf(1, 11), { maxLength: 24, size: "max" });
  fc.assert(
    fc.property(valueLists, textOf(0, 30), fc.nat(10), (values, filler, from) => {
      const text = filler + values.join(filler.slice(0, 3));
      const expected = Array.from({ length: text.length }, (_, at) => at + 1).flatMap((end) => {
        const lengths = values.filter((value) => text.slice(from, end).endsWith(value)).map(({ length }) => length);
        return lengths.length > 0 ? [{ type: "secret", start: end - Math.max(...lengths), end }] : [];
      });
      const search = searchFor(new Map(values.map((value) => [value, { type: "secret", isWord: false }])));
      expect(search(text, from)).toEqual(expected);
    }),
    { seed: 9, numRuns: 300 },
  );
});
