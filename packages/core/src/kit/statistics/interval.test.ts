import { expect, it } from "vitest";
import { estimateDifference, estimateMean } from "./interval.js";
import { seededRandom } from "./random.js";

const passes = (count, of) =>
  new Map([
    [1, count],
    [0, of - count],
  ]);

it("gives the same interval for a list and for its counts", () => {
  expect(estimateMean(passes(2, 3))).toEqual(estimateMean([1, 0, 1]));
});

it("is as wide as the normal approximation on large groups", () => {
  const margin = 1.96 * Math.sqrt((0.5 * 0.5 + 0.6 * 0.4) / 10_000);
  expect(estimateDifference(passes(5_000, 10_000), passes(6_000, 10_000))).toEqual({
    mean: expect.closeTo(0.1, 9),
    low: expect.closeTo(0.1 - margin, 2.8),
    high: expect.closeTo(0.1 + margin, 2.8),
  });
});

it("finds no difference between two passes and two fails", () => {
  expect(estimateDifference([0, 0], [1, 1]).low).toBeLessThan(0);
});

it("holds the true difference at least as often as it claims, on small and unequal groups", () => {
  const random = seededRandom(7);
  const group = (size, rate) => Array.from({ length: size }, () => Number(random() < rate));
  const trials = Array.from({ length: 60 }, () =>
    estimateDifference(group(60, 0.7), group(12, 0.9), { confidence: 0.8 }),
  );
  expect(trials.filter(({ low, high }) => low <= 0.2 && high >= 0.2).length).toBeGreaterThanOrEqual(48);
});
