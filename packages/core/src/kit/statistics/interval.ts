import { drawGamma, seededRandom } from "./random.js";

/** A mean with its confidence interval. */
export interface Estimate {
  readonly mean: number;
  readonly low: number;
  readonly high: number;
}

export interface IntervalOptions {
  /** How often the interval should hold the true value, from 0.5 to 0.99. Default: 0.95. */
  readonly confidence?: number;
  /** The same seed gives the same interval. Default: 1. */
  readonly seed?: number;
}

/** Values from 0 to 1: a list of them, or how often each was seen. */
type Observed = readonly number[] | ReadonlyMap<number, number>;
type Counts = readonly (readonly [value: number, count: number])[];

const draws = 4_000;
// Values are rounded outwards to a grid, so that the work does not grow with their number.
const gridSteps = 500;

/**
 * The mean of values from 0 to 1, with Gaffke's interval. A plain bootstrap has no width when all values agree; this one
 * adds one worst-case value to each side's resampling, and on passes and fails it is the Clopper-Pearson interval.
 */
export function estimateMean(values: Observed, { confidence, seed = 1 }: IntervalOptions = {}): Estimate {
  const counts = countsOf(values);
  const mean = meanOf(counts);
  const lowerBound = (side: Counts): number => lowEnd(drawMeans(side, seededRandom(seed)), confidence);
  return { mean, low: Math.min(mean, lowerBound(counts)), high: Math.max(mean, 1 - lowerBound(mirror(counts))) };
}

/**
 * The second mean minus the first, for two independent groups. Each end sets the pessimistic draws of one group against
 * the optimistic draws of the other, which melds their two intervals.
 */
export function estimateDifference(
  first: Observed,
  second: Observed,
  { confidence, seed = 1 }: IntervalOptions = {},
): Estimate {
  const [before, after] = [countsOf(first), countsOf(second)];
  const mean = meanOf(after) - meanOf(before);
  const random = seededRandom(seed);
  function leastLead(leader: Counts, other: Counts): number {
    const shortfalls = drawMeans(mirror(other), random);
    const leads = drawMeans(leader, random).map((draw, at) => draw - (1 - (shortfalls[at] ?? 0)));
    return lowEnd(leads, confidence);
  }
  return { mean, low: Math.min(mean, leastLead(after, before)), high: Math.max(mean, -leastLead(before, after)) };
}

function countsOf(values: Observed): Counts {
  return "size" in values ? [...values] : values.map((value) => [value, 1]);
}

function meanOf(counts: Counts): number {
  const total = counts.reduce((sum, [, count]) => sum + count, 0);
  return counts.reduce((sum, [value, count]) => sum + value * count, 0) / total;
}

function mirror(counts: Counts): Counts {
  return counts.map(([value, count]) => [1 - value, count]);
}

/** Resampled means, with one value of 0 added. */
function drawMeans(counts: Counts, random: () => number): Float64Array {
  const byStep = new Map([[0, 1]]);
  for (const [value, count] of counts) {
    const step = Math.floor(value * gridSteps);
    if (count > 0) byStep.set(step, (byStep.get(step) ?? 0) + count);
  }
  const groups = [...byStep].map(([step, count]) => ({ step, count })).sort((a, b) => a.step - b.step);
  return new Float64Array(draws).map(() => {
    let weights = 0;
    let sum = 0;
    for (const { step, count } of groups) {
      const weight = drawGamma(count, random);
      weights += weight;
      sum += weight * step;
    }
    return sum / weights / gridSteps;
  });
}

function lowEnd(drawn: Float64Array, confidence = 0.95): number {
  return drawn.sort()[Math.floor((draws * (1 - confidence)) / 2)] ?? 0;
}
