import { Call } from "@llayer/core";
import { ChatRequest } from "@llayer/core";
import { Complete } from "@llayer/core";
import { Embed } from "@llayer/core";
import { Estimate } from "@llayer/core/kit";
import { IntervalOptions } from "@llayer/core/kit";
import { Schema } from "@llayer/structured";
import { Usage } from "@llayer/core";

export {
    Estimate,
    IntervalOptions,
    checkRegression,
    compare,
    contains,
    evaluate,
    exact,
    fieldAccuracy,
    pairwiseJudge,
    pattern,
    precisionRecall,
    rubricJudge,
    schema,
    similarity,
    toBaseline,
    type Baseline,
    type CaseResult,
    type EvalCase,
    type EvalRun,
    type EvalSpend,
    type EvaluateOptions,
    type JudgeOptions,
    type PairwiseComparison,
    type PairwiseOptions,
    type PairwiseResult,
    type PrecisionRecall,
    type RegressionCheck,
    type RegressionOptions,
    type Sample,
    type Score,
    type ScoreComparison,
    type ScoreSummary,
    type Scorer,
    type ScoringContext,
    type SimilarityOptions,
    type TextMatchOptions,
};

interface Baseline {
    readonly format: "llayer-baseline";
    readonly version: 1;
    readonly cases: readonly {
        readonly id: string;
        readonly fingerprint: string;
        readonly scores: Readonly<Record<string, number>>;
    }[];
}

interface CaseResult extends EvalSpend {
    readonly case: EvalCase;
    readonly output?: string;
    readonly error?: {
        readonly kind: string;
        readonly message: string;
    };
    readonly scores: Readonly<Record<string, Score>>;
    readonly scorerErrors: Readonly<Record<string, string>>;
    readonly latencyMs: number;
    readonly judging: EvalSpend;
}

interface EvalCase {
    readonly id: string;
    readonly input?: string;
    readonly expected?: unknown;
    readonly variables?: Readonly<Record<string, unknown>>;
}

interface EvalRun extends EvalSpend {
    readonly results: readonly CaseResult[];
    readonly scores: Readonly<Record<string, ScoreSummary>>;
    readonly failed: number;
    readonly latency?: {
        readonly meanMs: number;
        readonly p50Ms: number;
        readonly p95Ms: number;
    };
    readonly judging: EvalSpend;
}

interface EvalSpend {
    readonly usage?: Usage;
    readonly cost?: number;
}

interface EvaluateOptions extends PaceOptions {
    readonly cases: readonly EvalCase[];
    readonly scorers: Readonly<Record<string, Scorer>>;
    readonly complete?: Complete;
    readonly request?: (evalCase: EvalCase) => ChatRequest | Promise<ChatRequest>;
    readonly task?: (evalCase: EvalCase, call: Call) => unknown;
    readonly keepPartial?: boolean;
}

interface JudgeOptions {
    readonly complete: Complete;
    readonly rubric: string;
    readonly model?: string;
}

interface LabelScores {
    readonly precision: number;
    readonly recall: number;
    readonly f1: number;
}

interface PaceOptions {
    readonly concurrency?: number;
    readonly onProgress?: (progress: {
        readonly done: number;
        readonly total: number;
    }) => void;
}

interface PairwiseComparison {
    readonly results: readonly PairwiseResult[];
    readonly winRate?: Estimate;
    readonly winner: ScoreComparison["winner"];
    readonly errors: number;
    readonly judging: EvalSpend;
}

interface PairwiseOptions extends JudgeOptions, PaceOptions, IntervalOptions {
}

interface PairwiseResult {
    readonly id: string;
    readonly preferred?: "first" | "second" | "tie";
    readonly inconsistent?: boolean;
    readonly error?: string;
}

interface PrecisionRecall {
    readonly labels: readonly (LabelScores & {
        readonly label: string;
        readonly support: number;
    })[];
    readonly matrix: readonly (readonly number[])[];
    readonly accuracy: number;
    readonly macro: LabelScores;
}

interface RegressionCheck {
    readonly passed: boolean;
    readonly problems: readonly {
        readonly type: "dropped" | "missing-case" | "changed-case" | "missing-score";
        readonly message: string;
        readonly scorer?: string;
        readonly cases: readonly string[];
    }[];
    readonly newCases: readonly string[];
}

interface RegressionOptions {
    readonly tolerance?: number;
}

interface Sample {
    readonly case: EvalCase;
    readonly output: string;
}

interface Score {
    readonly score: number;
    readonly reason?: string;
}

interface ScoreComparison {
    readonly pairs: number;
    readonly unpaired: number;
    readonly first?: number;
    readonly second?: number;
    readonly difference?: Estimate;
    readonly winner: "first" | "second" | "unclear";
}

interface ScoreSummary extends Partial<Estimate> {
    readonly scored: number;
    readonly errors: number;
}

type Scorer = (sample: Sample, context: ScoringContext) => Score | number | boolean | Promise<Score | number | boolean>;

interface ScoringContext {
    readonly signal?: AbortSignal;
    ask<Req, Res>(complete: Complete<Req, Res>, request: Req, call?: Pick<Call, "onCached">): Promise<Res>;
}

interface SimilarityOptions {
    readonly embed: Embed;
    readonly model?: string;
    readonly threshold?: number;
}

interface TextMatchOptions {
    readonly ignoreCase?: boolean;
}

declare function checkRegression(run: EvalRun, baseline: Baseline, options?: RegressionOptions): RegressionCheck;

declare function compare(first: EvalRun, second: EvalRun, options?: IntervalOptions): Record<string, ScoreComparison>;

declare function contains(options?: TextMatchOptions): Scorer;

declare function evaluate(options: EvaluateOptions, call?: Call): Promise<EvalRun>;

declare function exact(options?: TextMatchOptions): Scorer;

declare function fieldAccuracy(options?: TextMatchOptions): Scorer;

declare function pairwiseJudge(first: EvalRun, second: EvalRun, options: PairwiseOptions, call?: Call): Promise<PairwiseComparison>;

declare function pattern(expression?: RegExp): Scorer;

declare function precisionRecall(run: EvalRun, options?: TextMatchOptions): PrecisionRecall;

declare function rubricJudge(options: JudgeOptions): Scorer;

declare function schema(shape: Schema): Scorer;

declare function similarity(options: SimilarityOptions): Scorer;

declare function toBaseline(run: EvalRun): Baseline;
