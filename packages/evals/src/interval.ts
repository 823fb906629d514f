import { accepts } from "@llayer/core/kit";
import { drawGamma, seededRandom } from "./random.js";
import type { Estimate } from "./run.js";

export interface IntervalOptions {
  /** How often the interval should hold the true value, from 0.5 to 0.99. Default: 0.95. */
  readonly confidence?: number;
  /** The same seed gives the same interval. Default: 1. */
  readonly seed?: number;
}

export const intervalRules = { confidence: accepts.number(0.5, 0.99), seed: accepts.integer(0, 2 ** 32 - 1) };

const draws = 4_000;
// Values are rounded outwards to a grid, so that the work does not grow with their number.
const gridSteps = 500;

export function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/**
 * The mean of values from 0 to 1, with Gaffke's interval. A plain bootstrap has no width when all values agree; this one
 * adds one worst-case value to each side's resampling, and on passes and fails it is the Clopper-Pearson interval.
 */
export function estimateMean(values: readonly number[], options: IntervalOptions = {}): Estimate {
  const mean = meanOf(values);
  const mirrored = values.map((value) => 1 - value);
  const low = Math.min(mean, lowerBound(values, options));
  return { mean, low, high: Math.max(mean, 1 - lowerBound(mirrored, options)) };
}

function lowerBound(values: readonly number[], { confidence = 0.95, seed = 1 }: IntervalOptions): number {
  const counts = new Map([[0, 1]]);
  for (const value of values) {
    const step = Math.floor(value * gridSteps);
    counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  const groups = [...counts].map(([step, count]) => ({ step, count })).sort((a, b) => a.step - b.step);
  const random = seededRandom(seed);
  const means = new Float64Array(draws).map(() => {
    let weights = 0;
    let sum = 0;
    for (const { step, count } of groups) {
      const weight = drawGamma(count, random);
      weights += weight;
      sum += weight * step;
    }
    return sum / weights / gridSteps;
  });
  return means.sort()[Math.floor((draws * (1 - confidence)) / 2)] ?? 0;
}
