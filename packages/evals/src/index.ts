export { type Baseline, toBaseline } from "./baseline/baseline.js";
export { checkRegression, type RegressionCheck, type RegressionOptions } from "./baseline/regression.js";
export { compare, type ScoreComparison } from "./compare.js";
export { type EvaluateOptions, evaluate } from "./evaluate.js";
export type { IntervalOptions } from "./interval.js";
export {
  type PairwiseComparison,
  type PairwiseOptions,
  type PairwiseResult,
  pairwiseJudge,
} from "./judges/pairwise.js";
export { rubricJudge } from "./judges/rubric.js";
export type { JudgeOptions } from "./judges/verdict.js";
export type {
  CaseResult,
  Estimate,
  EvalCase,
  EvalRun,
  EvalSpend,
  Sample,
  Score,
  Scorer,
  ScoreSummary,
  ScoringContext,
} from "./run.js";
export type { TextMatchOptions } from "./scorers/expected.js";
export { fieldAccuracy, schema } from "./scorers/json.js";
export { type PrecisionRecall, precisionRecall } from "./scorers/precision-recall.js";
export { type SimilarityOptions, similarity } from "./scorers/similarity.js";
export { contains, exact, pattern } from "./scorers/text.js";
