import { expect, it } from "vitest";
import { cosine } from "./vectors.js";

it("measures direction, whatever the length", () => {
  expect(cosine([1, 2], new Float32Array([2, 4]))).toBe(1);
  expect(cosine([1, 0], [0, 3])).toBe(0);
  expect(cosine([1, 1], [-2, -2])).toBe(-1);
  expect(cosine([3, 4], [4, 3])).toBeCloseTo(0.96);
  expect(cosine([0, 0], [1, 1])).toBe(0);
});

it("refuses vectors that cannot be compared", () => {
  expect(() => cosine([1], [1, 2])).toThrow("1 and 2 numbers");
  expect(() => cosine([Number.NaN], [0])).toThrow("finite");
});
