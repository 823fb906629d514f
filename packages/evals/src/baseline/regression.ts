import { accepts, checkOptions } from "@llayer/core/kit";
import { meanOf } from "../interval.js";
import { fingerprintOf } from "../pairs.js";
import type { CaseResult, EvalRun } from "../run.js";
import { type Baseline, checkBaseline } from "./baseline.js";

export interface RegressionOptions {
  /** How far a scorer's mean may fall, from 0 to 1: 0.02 is two points in a hundred. Default: 0. */
  readonly tolerance?: number;
}

export interface RegressionCheck {
  readonly passed: boolean;
  /** Why it did not pass. Each has a sentence to print, and the ids of the cases concerned. */
  readonly problems: readonly {
    readonly type: "dropped" | "missing-case" | "changed-case" | "missing-score";
    readonly message: string;
    readonly scorer?: string;
    readonly cases: readonly string[];
  }[];
  /** Ids that the baseline lacks. They do not count until it is saved again. */
  readonly newCases: readonly string[];
}

type Problem = RegressionCheck["problems"][number];

interface Match {
  readonly saved: Baseline["cases"][number];
  readonly result: CaseResult;
}

const roundingError = 1e-9;

/**
 * Passes when the run has every case and score of the baseline, and no scorer's mean fell by more than the tolerance.
 *
 * @example
 * const { passed, problems } = checkRegression(run, await loadBaseline("baseline.json"), { tolerance: 0.02 });
 */
export function checkRegression(run: EvalRun, baseline: Baseline, options: RegressionOptions = {}): RegressionCheck {
  checkOptions("checkRegression", options, { tolerance: accepts.number(0, 1) });
  const unmatched = new Map(run.results.map((result) => [result.case.id, result]));
  const missing: string[] = [];
  const changed: string[] = [];
  const matches: Match[] = [];
  for (const saved of checkBaseline(baseline).cases) {
    const result = unmatched.get(saved.id);
    unmatched.delete(saved.id);
    if (!result) missing.push(saved.id);
    else if (fingerprintOf(result.case) !== saved.fingerprint) changed.push(saved.id);
    else matches.push({ saved, result });
  }
  const scorers = new Set(matches.flatMap(({ saved }) => Object.keys(saved.scores)));
  const problems = [
    ...problemWith("missing-case", "In the baseline but not in this run", missing),
    ...problemWith("changed-case", "Edited since the baseline was saved", changed),
    ...[...scorers].flatMap((scorer) => checkScorer(scorer, matches, options.tolerance ?? 0)),
  ];
  return { passed: problems.length === 0, problems, newCases: [...unmatched.keys()] };
}

function checkScorer(scorer: string, matches: readonly Match[], tolerance: number): Problem[] {
  const unscored: string[] = [];
  const pairs: { id: string; before: number; after: number }[] = [];
  for (const { saved, result } of matches) {
    const [before, after] = [saved.scores[scorer], result.scores[scorer]?.score];
    if (before === undefined) continue;
    if (after === undefined) unscored.push(saved.id);
    else pairs.push({ id: saved.id, before, after });
  }
  const problems = problemWith("missing-score", `"${scorer}" gave no score`, unscored);
  const [was, is] = [meanOf(pairs.map((pair) => pair.before)), meanOf(pairs.map((pair) => pair.after))];
  if (pairs.length > 0 && was - is > tolerance + roundingError) {
    const lead = `"${scorer}" fell from ${was.toFixed(3)} to ${is.toFixed(3)}, beyond the tolerance of ${tolerance}`;
    problems.push(
      ...problemWith(
        "dropped",
        lead,
        pairs.filter(({ before, after }) => after < before).map(({ id }) => id),
      ),
    );
  }
  return problems.map((problem) => ({ ...problem, scorer }));
}

function problemWith(type: Problem["type"], lead: string, cases: readonly string[]): Problem[] {
  if (cases.length === 0) return [];
  const shown = cases.slice(0, 5).map((id) => JSON.stringify(id));
  const more = cases.length > shown.length ? ` and ${cases.length - shown.length} more` : "";
  return [{ type, message: `${lead}: ${cases.length === 1 ? "case" : "cases"} ${shown.join(", ")}${more}.`, cases }];
}
