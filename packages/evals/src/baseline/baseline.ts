import { isRecord } from "@llayer/core/kit";
import { fingerprintOf } from "../pairs.js";
import type { EvalRun } from "../run.js";
import { isScore } from "../run-case.js";

/** A run's scores, to commit. It holds no input or output. */
export interface Baseline {
  readonly format: "llayer-baseline";
  readonly version: 1;
  readonly cases: readonly {
    readonly id: string;
    /** A hash of the case, which shows when it was edited. */
    readonly fingerprint: string;
    readonly scores: Readonly<Record<string, number>>;
  }[];
}

/**
 * A run as a baseline. One with failed calls or scorers is refused, since it would lower the bar unseen.
 *
 * @example
 * const { passed } = checkRegression(candidate, toBaseline(current));
 */
export function toBaseline(run: EvalRun): Baseline {
  const cases = run.results.map((result) => {
    const fault = result.error?.message ?? Object.values(result.scorerErrors)[0];
    if (fault !== undefined) {
      throw new TypeError(`A baseline needs a run without errors, but case "${result.case.id}" has one: ${fault}`);
    }
    const scores = Object.fromEntries(Object.entries(result.scores).map(([name, { score }]) => [name, score]));
    return { id: result.case.id, fingerprint: fingerprintOf(result.case), scores };
  });
  return checkBaseline({ format: "llayer-baseline", version: 1, cases });
}

/** An empty baseline is refused too, since any run would pass it. */
export function checkBaseline(value: unknown): Baseline {
  if (!isRecord(value) || value.format !== "llayer-baseline") throw new TypeError("This is not an llayer baseline.");
  if (value.version !== 1) {
    throw new TypeError(
      `The baseline has version ${JSON.stringify(value.version)}, and this @llayer/evals reads 1. Upgrade it.`,
    );
  }
  if (!Array.isArray(value.cases) || value.cases.length === 0) throw new TypeError("The baseline has no cases.");
  const ids = new Set<string>();
  const cases = value.cases.map((entry: unknown, index) => {
    const { id, fingerprint, scores } = isRecord(entry) ? entry : {};
    if (typeof id !== "string" || ids.has(id) || typeof fingerprint !== "string" || !isScores(scores)) {
      throw new TypeError(`Case ${index + 1} of the baseline needs its own id, a fingerprint and scores from 0 to 1.`);
    }
    ids.add(id);
    return { id, fingerprint, scores };
  });
  return { format: value.format, version: value.version, cases };
}

function isScores(value: unknown): value is Record<string, number> {
  return isRecord(value) && Object.keys(value).length > 0 && Object.values(value).every(isScore);
}
