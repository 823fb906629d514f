import { canonicalJson, sha256 } from "@llayer/core/kit";
import type { CaseResult, EvalCase, EvalRun } from "./run.js";

/** Tells whether two cases with one id are still the same case. */
export function fingerprintOf({ input, expected, variables = {} }: EvalCase): string {
  return sha256(canonicalJson([input ?? null, expected ?? null, variables])).slice(0, 16);
}

/** Two runs' results side by side. They must be of the same cases, in any order. */
export function pairResults(owner: string, first: EvalRun, second: EvalRun): [CaseResult, CaseResult][] {
  if (!Array.isArray(first?.results) || !Array.isArray(second?.results)) {
    throw new TypeError(`${owner}: it takes two runs, as evaluate gives them.`);
  }
  const advice = "Run both on the same cases.";
  if (first.results.length !== second.results.length) {
    throw new TypeError(
      `${owner}: the runs have ${first.results.length} and ${second.results.length} cases. ${advice}`,
    );
  }
  const byId = new Map(second.results.map((result) => [result.case.id, result]));
  return first.results.map((result) => {
    const other = byId.get(result.case.id);
    if (other && fingerprintOf(other.case) === fingerprintOf(result.case)) return [result, other];
    throw new TypeError(`${owner}: case "${result.case.id}" is missing or different in the second run. ${advice}`);
  });
}
