import { checkOptions } from "@llayer/core/kit";
import { estimateMean, type IntervalOptions, intervalRules, meanOf } from "./interval.js";
import { pairResults } from "./pairs.js";
import type { Estimate, EvalRun } from "./run.js";

export interface ScoreComparison {
  /** Cases that have this score in both runs. The figures are of these alone. */
  readonly pairs: number;
  /** Cases left out, because the scorer failed on them or is in one run only. */
  readonly unpaired: number;
  /** The mean of each run. Absent with no pairs, as `difference` is. */
  readonly first?: number;
  readonly second?: number;
  /** Second minus first, from -1 to 1. */
  readonly difference?: Estimate;
  /** "unclear" where the interval includes 0: the runs are alike, or there are too few cases to tell. */
  readonly winner: "first" | "second" | "unclear";
}

/**
 * Compares two runs of the same cases, case by case, for each scorer.
 *
 * @example
 * const { difference, winner } = compare(oldPrompt, newPrompt).exact;
 */
export function compare(
  first: EvalRun,
  second: EvalRun,
  options: IntervalOptions = {},
): Record<string, ScoreComparison> {
  checkOptions("compare", options, intervalRules);
  const results = pairResults("compare", first, second);
  function compareScorer(name: string): ScoreComparison {
    const pairs = results.flatMap(([one, other]) => {
      const [before, after] = [one.scores[name]?.score, other.scores[name]?.score];
      return before === undefined || after === undefined ? [] : [{ before, after }];
    });
    const counts = { pairs: pairs.length, unpaired: results.length - pairs.length };
    if (pairs.length === 0) return { ...counts, winner: "unclear" };
    const { low, high } = estimateMean(
      pairs.map(({ before, after }) => (after - before + 1) / 2),
      options,
    );
    const difference = {
      mean: meanOf(pairs.map(({ before, after }) => after - before)),
      low: 2 * low - 1,
      high: 2 * high - 1,
    };
    return {
      ...counts,
      first: meanOf(pairs.map((pair) => pair.before)),
      second: meanOf(pairs.map((pair) => pair.after)),
      difference,
      winner: winnerOf(difference, 0),
    };
  }
  return Object.fromEntries(
    Object.keys({ ...first.scores, ...second.scores }).map((name) => [name, compareScorer(name)]),
  );
}

export function winnerOf({ low, high }: Estimate, even: number): ScoreComparison["winner"] {
  if (low > even) return "second";
  return high < even ? "first" : "unclear";
}
