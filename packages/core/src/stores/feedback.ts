import type { Stored } from "./store.js";

/** One version of one prompt. */
export interface FeedbackVariant {
  readonly prompt: string;
  readonly version: string;
}

/** Amounts to add to a variant's totals, by the total's name. */
export type FeedbackAmounts = Readonly<Record<string, number>>;

export interface FeedbackTotals {
  readonly version: string;
  /** A total that has come back to 0 may be left out. */
  readonly totals: FeedbackAmounts;
  /** The last 1,000, in any order. */
  readonly latenciesMs: readonly number[];
}

/**
 * Running totals for each version of a prompt, which last at least a year from their last change, and the calls that
 * can still be rated. `rate` and `read` may take a second round trip, to find their variants.
 */
export interface FeedbackStore {
  /** Lets a call be rated for `ttlMs`. Opening it again for the same variant keeps its ratings, and for another drops them. */
  open(name: string, call: FeedbackVariant & { readonly id: string; readonly ttlMs: number }): Stored<void>;
  add(name: string, variant: FeedbackVariant, amounts: FeedbackAmounts, latencyMs?: number): Stored<void>;
  /**
   * Adds each rating's amounts to the totals of the call's variant, and takes away those of the call's earlier rating
   * with the same key, as one step. False, with nothing changed: the call is not open.
   */
  rate(name: string, callId: string, ratings: Readonly<Record<string, FeedbackAmounts>>): Stored<boolean>;
  /** The prompt's versions, in the order in which they were first opened or added to. */
  read(name: string, prompt: string): Stored<readonly FeedbackTotals[]>;
}
