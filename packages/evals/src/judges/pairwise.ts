import type { Call } from "@llayer/core";
import { checkOptions } from "@llayer/core/kit";
import { type ScoreComparison, winnerOf } from "../compare.js";
import { eachCase, type PaceOptions, paceRules } from "../each-case.js";
import { estimateMean, type IntervalOptions, intervalRules } from "../interval.js";
import { createMeter } from "../meter.js";
import { pairResults } from "../pairs.js";
import type { CaseResult, Estimate, EvalRun, EvalSpend, ScoringContext } from "../run.js";
import { messageOf } from "../run-case.js";
import { askVerdict, type JudgeOptions, judgeRules } from "./verdict.js";

export interface PairwiseOptions extends JudgeOptions, PaceOptions, IntervalOptions {}

export interface PairwiseResult {
  readonly id: string;
  /** Absent where the judge failed. */
  readonly preferred?: "first" | "second" | "tie";
  /** The verdict changed with the order of the answers, so it counts as a tie. */
  readonly inconsistent?: boolean;
  readonly error?: string;
}

export interface PairwiseComparison {
  readonly results: readonly PairwiseResult[];
  /** The share of judged cases that the second run won, a tie being half. Absent where none was judged. */
  readonly winRate?: Estimate;
  /** "unclear" where the interval includes one half. */
  readonly winner: ScoreComparison["winner"];
  /** Cases on which the judge failed. They are not in `winRate`. */
  readonly errors: number;
  readonly judging: EvalSpend;
}

const instruction = "Say which of answers A and B meets the rubric better. Their order and their length do not count.";
const points = { first: 0, tie: 0.5, second: 1 };

/**
 * A model picks the better of two runs' answers, once in each order. An answer wins only if it wins both times.
 *
 * @example
 * const { winRate, winner } = await pairwiseJudge(oldPrompt, newPrompt, { complete, rubric: "Clear and correct." });
 */
export async function pairwiseJudge(
  first: EvalRun,
  second: EvalRun,
  options: PairwiseOptions,
  call?: Call,
): Promise<PairwiseComparison> {
  checkOptions("pairwiseJudge", options, { ...judgeRules, ...paceRules, ...intervalRules });
  const meter = createMeter(call);
  const pairs = pairResults("pairwiseJudge", first, second);
  const results = await eachCase(pairs, (pair) => judgePair(pair, options, meter), options, call);
  const scores = results.flatMap(({ preferred }) => (preferred ? points[preferred] : []));
  const winRate = scores.length > 0 ? estimateMean(scores, options) : undefined;
  return {
    results,
    ...(winRate && { winRate }),
    winner: winRate ? winnerOf(winRate, points.tie) : "unclear",
    errors: results.length - scores.length,
    judging: meter.total(),
  };
}

async function judgePair(
  [first, second]: readonly [CaseResult, CaseResult],
  judge: JudgeOptions,
  context: ScoringContext,
): Promise<PairwiseResult> {
  const { id } = first.case;
  if (first.output === second.output) return { id, preferred: "tie" };
  if (first.output === undefined) return { id, preferred: "second" };
  if (second.output === undefined) return { id, preferred: "first" };
  async function pick(a: string, b: string): Promise<"A" | "B" | "tie"> {
    context.signal?.throwIfAborted();
    const answers = { "answer-A": a, "answer-B": b };
    return (await askVerdict(judge, { instruction, case: first.case, answers, choices: ["A", "B", "tie"] }, context))
      .verdict;
  }
  try {
    const forward = ({ A: "first", B: "second", tie: "tie" } as const)[await pick(first.output, second.output)];
    const swapped = ({ A: "second", B: "first", tie: "tie" } as const)[await pick(second.output, first.output)];
    return forward === swapped ? { id, preferred: forward } : { id, preferred: "tie", inconsistent: true };
  } catch (error) {
    return { id, error: messageOf(error) };
  }
}
