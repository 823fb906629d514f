import type { Stored } from "./store.js";

/** When a circuit opens, and for how long. Sent with each operation, so a store holds no settings. */
export interface BreakerRules {
  /** Failures in a row that open it. 0 turns this rule off. */
  readonly failures: number;
  /** The share of the window's calls whose failure opens it. 0 turns this rule off. */
  readonly failureRate: number;
  /** The fewest calls in the window for `failureRate` to apply. */
  readonly minCalls: number;
  readonly windowMs: number;
  /** The first cooldown. It doubles with each failed probe. */
  readonly cooldownMs: number;
  /** Caps both the doubling and a provider's wait hint. */
  readonly maxCooldownMs: number;
  /** How long a probe's lease lasts. */
  readonly probeMs: number;
  /** The most circuits under one name. One that is open, or failed lately, is never dropped to make room. */
  readonly maxKeys: number;
}

/** A `ticket` numbers a circuit's admitted calls: each is one more than the last. */
export type BreakerAdmission =
  | { readonly type: "pass" | "probe"; readonly ticket: number }
  /** `retryAfterMs` is the rest of the cooldown; during a probe, the lesser of its lease and `cooldownMs`. */
  | { readonly type: "refused"; readonly retryAfterMs: number }
  /** The circuit is new, and `maxKeys` leaves no room for it. */
  | { readonly type: "full" };

/** How a call ended. A ticket from before the circuit last opened or closed changes nothing. */
export interface BreakerReport {
  /** As given to `admit`. */
  readonly id: string;
  /** Absent where `admit` never answered: the report then only frees a probe's lease held under `id`. */
  readonly ticket?: number;
  /** "neutral" says nothing of the provider's health. */
  readonly outcome: "success" | "failure" | "neutral";
  /** The provider's wait hint. */
  readonly retryAfterMs?: number;
}

export type BreakerChange =
  | { readonly type: "none" | "closed" }
  | { readonly type: "opened"; readonly reason: "failures" | "failureRate" | "probe"; readonly cooldownMs: number };

export interface BreakerReading {
  readonly key: string;
  /** "half-open" from the end of the cooldown until a probe decides. */
  readonly state: "closed" | "open" | "half-open";
  /** The rest of the cooldown, and 0 unless open. */
  readonly retryAfterMs: number;
}

/**
 * Holds circuits for `circuitBreaker`, by name and key. The reference for the transitions is `circuit.ts` in
 * `@llayer/circuit-breaker`, where each reads and writes one flat record.
 */
export interface BreakerStore {
  /** Lets a call through or refuses it. After a cooldown, one call gets the probe's lease, under `id`. */
  admit(name: string, key: string, id: string, rules: BreakerRules): Stored<BreakerAdmission>;
  /** Sent once for each admitted call. Only the report that opens or closes the circuit is told so. */
  report(name: string, key: string, report: BreakerReport, rules: BreakerRules): Stored<BreakerChange>;
  /** Every circuit under the name, in any order. Changes nothing. */
  circuits(name: string): Stored<readonly BreakerReading[]>;
}
