import type { Period } from "../scope.js";
import type { Stored } from "./store.js";

/** Spend in calendar periods, in UTC. Each period starts from nothing. Every amount is in whole nano-dollars. */
export interface BudgetCounter {
  /** Any text. It always comes with the same `per`, and at most once in an operation. */
  readonly key: string;
  readonly per: Period;
  /** The most that may be spent and reserved together. Only reserving reads it. Absent: there is always room. */
  readonly capacity?: number;
}

export interface BudgetReservation {
  /** Made by the caller, and never reused. */
  readonly id: string;
  /** Milliseconds from now until the reservation lapses, and stops counting. */
  readonly leaseMs: number;
  /** The amount wanted, at most 9e15. */
  readonly amount: number;
  /** The least that is of use, at most `amount`. */
  readonly minAmount: number;
  readonly counters: readonly BudgetCounter[];
}

export type BudgetVerdict =
  | {
      readonly granted: true;
      /** What every counter now holds for this id: the amount wanted, or the smallest room if that is less. */
      readonly amount: number;
      /** The store's time, in milliseconds since 1970. It names the periods when renewing and settling. */
      readonly at: number;
    }
  | {
      readonly granted: false;
      /** Of the counters that lack room, the one whose period ends last. Absent where no new counter can be kept. */
      readonly key?: string;
      /** Milliseconds until that period ends. */
      readonly retryAfterMs: number;
    };

export interface BudgetRenewal extends Pick<BudgetReservation, "id" | "leaseMs" | "amount" | "counters"> {
  /** As granted, like `amount`. */
  readonly at: number;
}

export interface BudgetSettlement extends Pick<BudgetReservation, "id" | "counters"> {
  /** What was really spent. 0 only releases. */
  readonly amount: number;
  /** As granted. Absent, where no grant was heard: the current periods. */
  readonly at?: number;
}

export interface BudgetBalance {
  readonly spent: number;
  /** The sum of the live reservations. */
  readonly reserved: number;
  /** When the period ends, in milliseconds since 1970. */
  readonly resetsAt: number;
}

/** The counters of `budget`. One that holds anything is never dropped before its period ends. */
export interface BudgetStore {
  /** Reserves in the current period of every counter if `capacity - spent - reserved >= minAmount` in each, or in none. */
  reserveBudget(name: string, reservation: BudgetReservation): Stored<BudgetVerdict>;
  /**
   * Gives a reservation a new expiry. One that has lapsed is held again, even past capacity, since its call is still
   * running. A settled id changes nothing.
   */
  renewBudget(name: string, renewal: BudgetRenewal): Stored<void>;
  /**
   * Ends the reservation, if there is one, and adds `amount` to the periods that hold `at`: even past capacity, and even
   * for an id that has lapsed or was never granted. Gives each counter's spend just after, in order, which is how one
   * process alone sees a threshold crossed. A period that has ended may be skipped, and gives 0.
   *
   * A settled id is remembered for at least ten minutes: settling it again adds nothing and gives the same answer.
   */
  settleBudget(name: string, settlement: BudgetSettlement): Stored<readonly number[]>;
  /** The current period of each counter, in order. */
  readBudget(name: string, counters: readonly BudgetCounter[]): Stored<readonly BudgetBalance[]>;
}
