import { type Baseline, checkRegression, type EvalRun } from "@llayer/evals";
import { percent } from "./figures.js";

export interface Gates {
  readonly minScore: number | undefined;
  readonly baseline: Baseline | undefined;
  readonly tolerance: number;
}

const roundingError = 1e-9;

export function checkGates(run: EvalRun, gates: Gates): { passes: string[]; problems: string[] } {
  const { minScore, baseline, tolerance } = gates;
  const passes: string[] = [];
  const problems: string[] = [];
  if (minScore !== undefined) {
    for (const [scorer, { mean }] of Object.entries(run.scores)) {
      const isMet = mean !== undefined && mean >= minScore - roundingError;
      const line = `${scorer} scored ${percent(mean)}, ${isMet ? "meeting" : "below"} the minimum of ${percent(minScore)}.`;
      (isMet ? passes : problems).push(line);
    }
  }
  if (baseline) {
    const check = checkRegression(run, baseline, { tolerance });
    const unchecked = check.newCases.length > 0 ? ` New cases, not checked: ${check.newCases.length}.` : "";
    if (check.passed) passes.push(`No regression against the baseline.${unchecked}`);
    problems.push(...check.problems.map(({ message }) => `Against the baseline: ${message}`));
  }
  return { passes, problems };
}
