import type { FeedbackTotals } from "@llayer/core";
import { accepts, checkOptions, type Estimate, estimateDifference } from "@llayer/core/kit";
import { meanOf, quality, type Ratings, scoresIn } from "./totals.js";

export interface LiftOptions {
  /** The version to measure against. */
  readonly from: string;
  /** The version on trial. */
  readonly to: string;
  /** How often the interval should hold the true lift, from 0.5 to 0.99. Default 0.95. */
  readonly confidence?: number;
  /** With fewer ratings than this on either side, there is too little data. Default 30. */
  readonly minRated?: number;
}

interface Side {
  readonly rated: number;
  /** Absent with no ratings. */
  readonly mean?: number;
}

/** How one score differs between two versions. */
export interface Lift {
  readonly from: Side;
  readonly to: Side;
  /** `to` minus `from`, from -1 to 1. Absent with too little data. */
  readonly lift?: Estimate;
  /** "unclear" where the interval includes 0. */
  readonly verdict: "higher" | "lower" | "unclear" | "too-little-data";
}

export function checkLiftOptions(options: LiftOptions): void {
  checkOptions("lift", options, {
    from: accepts.required(accepts.text),
    to: accepts.required(accepts.text),
    confidence: accepts.number(0.5, 0.99),
    minRated: accepts.integer(1),
  });
}

const sideOf = (ratings: Ratings | undefined): Side =>
  ratings ? { rated: ratings.count, mean: meanOf(ratings) } : { rated: 0 };

function liftOf(
  before: Ratings | undefined,
  after: Ratings | undefined,
  { confidence, minRated = 30 }: LiftOptions,
): Lift {
  const sides = { from: sideOf(before), to: sideOf(after) };
  if (!before || !after || Math.min(before.count, after.count) < minRated)
    return { ...sides, verdict: "too-little-data" };
  const mean = meanOf(after) - meanOf(before);
  const interval = estimateDifference(before.counts, after.counts, { confidence });
  const lift = { mean, low: Math.min(mean, interval.low), high: Math.max(mean, interval.high) };
  return { ...sides, lift, verdict: lift.low > 0 ? "higher" : lift.high < 0 ? "lower" : "unclear" };
}

export function liftsOf(variants: readonly FeedbackTotals[], options: LiftOptions): Record<string, Lift> {
  const scoresOf = (version: string): Map<string, Ratings> =>
    scoresIn(variants.find((each) => each.version === version)?.totals ?? {});
  const [before, after] = [scoresOf(options.from), scoresOf(options.to)];
  const names = new Set([...before.keys(), ...after.keys()]);
  // With no rating at all, an empty result would not say why.
  if (names.size === 0) names.add(quality);
  return Object.fromEntries([...names].map((name) => [name, liftOf(before.get(name), after.get(name), options)]));
}
