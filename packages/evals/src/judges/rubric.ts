import { checkOptions } from "@llayer/core/kit";
import type { Scorer } from "../run.js";
import { askVerdict, type JudgeOptions, judgeRules } from "./verdict.js";

const instruction = "Grade the answer by the rubric, from 1 (meets none of it) to 5 (meets all of it).";

/**
 * A model grades the output from 1 to 5, which become scores from 0 to 1.
 *
 * @example
 * const scorers = { tone: rubricJudge({ complete, rubric: "Polite, and promises no refund." }) };
 */
export function rubricJudge(options: JudgeOptions): Scorer {
  checkOptions("rubricJudge", options, judgeRules);
  return async (sample, context) => {
    const question = { instruction, case: sample.case, answers: { answer: sample.output }, choices: [1, 2, 3, 4, 5] };
    const { verdict, ...rest } = await askVerdict(options, question, context);
    return { score: (verdict - 1) / 4, ...rest };
  };
}
