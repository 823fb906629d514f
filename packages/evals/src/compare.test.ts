import { expect, it } from "vitest";
import { seededRandom } from "../../core/src/kit/statistics/random.js";
import { runOf } from "../test/runs.js";
import { compare } from "./index.js";

it("gives the Clopper-Pearson interval on passes and fails, even at 0% and 100%", async () => {
  for (const [passes, low, high] of [
    [0, 0, 0.3085],
    [5, 0.1871, 0.8129],
    [10, 0.6915, 1],
  ]) {
    const { quality } = (await runOf(Array.from({ length: 10 }, (_, index) => Number(index < passes)))).scores;
    expect(Math.abs(quality.low - low)).toBeLessThan(0.02);
    expect(Math.abs(quality.high - high)).toBeLessThan(0.02);
  }
});

it("names a winner only with enough cases, and the same way for a seed", async () => {
  const sweep = async (size, options?) =>
    compare(await runOf(Array(size).fill(0)), await runOf(Array(size).fill(1)), options).quality;
  expect(await sweep(3)).toMatchObject({ winner: "unclear", difference: { mean: 1, high: 1 } });
  expect((await sweep(8)).winner).toBe("second");
  expect(await sweep(8, { seed: 2 })).toEqual(await sweep(8, { seed: 2 }));
  expect(await sweep(8, { seed: 2 })).not.toEqual(await sweep(8));
});

it("pairs by id, so a small steady gain shows through cases that differ widely", async () => {
  const before = Array.from({ length: 100 }, (_, index) => (index % 2) * 0.85);
  const [first, second] = [await runOf(before), await runOf(before.map((score) => score + 0.1))];
  expect(second.scores.quality.low).toBeLessThan(first.scores.quality.high);
  expect(compare(first, { ...second, results: [...second.results].reverse() }).quality.winner).toBe("second");
});

it("refuses runs of different cases, and counts what it could not pair", async () => {
  const [two, three] = [await runOf([1, 1]), await runOf([1, 1, 1])];
  expect(() => compare(two, three)).toThrow("2 and 3 cases");
  expect(compare(two, await runOf([1, "unscorable"])).quality).toMatchObject({ pairs: 1, unpaired: 1 });
});

it.each([
  [3, 0.5, 0.5],
  [5, 0, 0.9],
  [10, 0, 0.05],
  [20, 1, 0.97],
  [40, 0.6, 0.8],
])(
  "covers the true difference in 95 of 100 simulated evals of %i cases, at pass rates %d and %d",
  async (size, before, after) => {
    const random = seededRandom(size);
    const template = await runOf(Array(size).fill(0));
    function simulate(rate) {
      const results = template.results.map((result) => ({
        ...result,
        scores: { quality: { score: Number(random() < rate) } },
      }));
      return { ...template, results };
    }
    let covered = 0;
    for (let seed = 0; seed < 100; seed++) {
      const { low, high } = compare(simulate(before), simulate(after), { seed }).quality.difference;
      if (low <= after - before && after - before <= high) covered++;
    }
    expect(covered).toBeGreaterThanOrEqual(95);
  },
);
