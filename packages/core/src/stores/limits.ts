import type { Stored } from "./store.js";

/** An amount to count against one sliding window. */
export interface LimitCharge {
  /** Names the counter. It always comes with the same `windowMs`, and at most once in a reservation. */
  readonly key: string;
  /** A whole number. When reserving, it is at most `capacity`. */
  readonly amount: number;
  /** The most that a window may hold. It is not stored: it changes with the caller's plan. */
  readonly capacity: number;
  readonly windowMs: number;
}

export interface LimitReservation {
  /** Made by the caller, and never reused. */
  readonly id: string;
  /** For how many milliseconds it can be settled. After that, or with 0, the reserved amounts stand. */
  readonly leaseMs: number;
  readonly charges: readonly LimitCharge[];
}

export type LimitVerdict =
  | { readonly granted: true }
  | {
      readonly granted: false;
      /** Milliseconds until every charge would fit, if nothing else were counted or given back. */
      readonly retryAfterMs: number;
      /** The counter with the longest wait. Absent where the store has no room for a new counter. */
      readonly key?: string;
    };

/**
 * The counters of `rateLimit`. Each adds amounts up in buckets a tenth of its window wide, and a bucket stops counting
 * one window after its latest charge. A counter that still counts anything is never dropped.
 */
export interface LimitStore {
  /** Counts every charge if each fits its capacity, and otherwise none. */
  reserveLimits(name: string, reservation: LimitReservation): Stored<LimitVerdict>;
  /**
   * Ends a lease. `charges` are the reserved ones, in the same order, with the amounts really used. A surplus goes back
   * to the bucket that it came from; an excess is counted now, even past capacity. An unknown `id` changes nothing.
   */
  settleLimits(name: string, settlement: Omit<LimitReservation, "leaseMs">): Stored<void>;
}
