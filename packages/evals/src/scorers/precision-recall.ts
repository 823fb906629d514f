import { checkOptions } from "@llayer/core/kit";
import { meanOf } from "../interval.js";
import type { EvalRun } from "../run.js";
import { asText, comparable, expectedOf, type TextMatchOptions, textMatchRules } from "./expected.js";

export interface LabelScores {
  /** 0 for a label that was never given. */
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
}

export interface PrecisionRecall {
  /** Each expected label, sorted. `support` counts the cases that expect it. */
  readonly labels: readonly (LabelScores & { readonly label: string; readonly support: number })[];
  /** `matrix[expected][given]`, in the order of `labels`. One last column counts other outputs and failed calls. */
  readonly matrix: readonly (readonly number[])[];
  readonly accuracy: number;
  /** Means in which each label weighs the same. */
  readonly macro: LabelScores;
}

const maxLabels = 1_000;

/**
 * Reads a run as a classification, in which each output is one label.
 *
 * @example
 * const { labels, matrix } = precisionRecall(run, { ignoreCase: true });
 */
export function precisionRecall(run: EvalRun, options: TextMatchOptions = {}): PrecisionRecall {
  checkOptions("precisionRecall", options, textMatchRules);
  const pairs = run.results.map((result) => ({
    expected: comparable(asText(expectedOf({ case: result.case, output: "" })), options),
    given: result.output === undefined ? undefined : comparable(result.output, options),
  }));
  const names = [...new Set(pairs.map((pair) => pair.expected))].sort();
  if (names.length > maxLabels) {
    throw new TypeError(
      `precisionRecall: the cases expect ${names.length} different labels; the limit is ${maxLabels}.`,
    );
  }
  const columns = new Map<string | undefined, number>(names.map((name, column) => [name, column]));
  const matrix = names.map(() => new Array<number>(names.length + 1).fill(0));
  for (const { expected, given } of pairs) {
    const row = matrix[columns.get(expected) ?? 0] ?? [];
    const column = columns.get(given) ?? names.length;
    row[column] = (row[column] ?? 0) + 1;
  }
  const labels = names.map((label, index) => {
    const right = matrix[index]?.[index] ?? 0;
    const support = (matrix[index] ?? []).reduce((sum, count) => sum + count, 0);
    const given = matrix.reduce((sum, row) => sum + (row[index] ?? 0), 0);
    return {
      label,
      support,
      precision: given && right / given,
      recall: right / support,
      f1: (2 * right) / (given + support),
    };
  });
  const macroOf = (measure: keyof LabelScores): number => meanOf(labels.map((label) => label[measure]));
  return {
    labels,
    matrix,
    accuracy: meanOf(pairs.map((pair) => Number(pair.given === pair.expected))),
    macro: { precision: macroOf("precision"), recall: macroOf("recall"), f1: macroOf("f1") },
  };
}
