import type { Call, Complete, Usage } from "@llayer/core";
import type { Estimate } from "@llayer/core/kit";

/** One example to try. */
export interface EvalCase {
  /** Pairs the case across runs. In a file with no ids it is the case's position, from "1". */
  readonly id: string;
  readonly input?: string;
  /** Text, or a list or object where the file holds one. */
  readonly expected?: unknown;
  /** The other columns, for a prompt template. */
  readonly variables?: Readonly<Record<string, unknown>>;
}

/** What a scorer looks at. */
export interface Sample {
  readonly case: EvalCase;
  readonly output: string;
}

export interface ScoringContext {
  readonly signal?: AbortSignal;
  /** Calls a model with the run's signal and metadata, and counts what it spends under `judging`. */
  ask<Req, Res>(complete: Complete<Req, Res>, request: Req, call?: Pick<Call, "onCached">): Promise<Res>;
}

export interface Score {
  /** From 0 to 1. Higher is better. */
  readonly score: number;
  /** May hold a model's text. */
  readonly reason?: string;
}

/** Gives a score from 0 to 1, or a pass or fail. It throws where it cannot tell. */
export type Scorer = (
  sample: Sample,
  context: ScoringContext,
) => Score | number | boolean | Promise<Score | number | boolean>;

export interface EvalSpend {
  /** Absent where any answer came without it. */
  readonly usage?: Usage;
  /** US dollars. Absent means unknown, not free. */
  readonly cost?: number;
}

export interface CaseResult extends EvalSpend {
  readonly case: EvalCase;
  /** Absent where the call failed. */
  readonly output?: string;
  /** Why the call failed. Every score is then 0. */
  readonly error?: { readonly kind: string; readonly message: string };
  /** By scorer. One that failed is in `scorerErrors` instead. */
  readonly scores: Readonly<Record<string, Score>>;
  readonly scorerErrors: Readonly<Record<string, string>>;
  /** Of the call, without scoring and without any wait for a budget. */
  readonly latencyMs: number;
  /** What the scorers spent. */
  readonly judging: EvalSpend;
}

export type { Estimate };

/** `mean` and its 95% interval are absent where no case could be scored. */
export interface ScoreSummary extends Partial<Estimate> {
  readonly scored: number;
  /** Cases on which the scorer failed. They are not in the mean. */
  readonly errors: number;
}

/** Plain data. Its `usage` and `cost` are those of the calls under test. */
export interface EvalRun extends EvalSpend {
  /** In the cases' order. */
  readonly results: readonly CaseResult[];
  readonly scores: Readonly<Record<string, ScoreSummary>>;
  /** Cases whose call failed. */
  readonly failed: number;
  /** Of the calls that answered. Absent where none did. */
  readonly latency?: { readonly meanMs: number; readonly p50Ms: number; readonly p95Ms: number };
  /** What the scorers spent. */
  readonly judging: EvalSpend;
}
