import type { PromiseName } from "./checks/index.js";

export interface SimulateOptions {
  /** How many seeds to run. Default: 200. */
  readonly seeds?: number;
  /** Seeds count up from this one. To see a failure again, give its seed, and `seeds: 1`. Default: 1. */
  readonly firstSeed?: number;
  /** The most processes in a run. Above 1, the stack must keep its state in `world.shared` stores. Default: 1. */
  readonly processes?: number;
  /** Hears the first failure of each sort, and the search goes on. Default: the first failure rejects. */
  readonly onFailure?: (failure: SimulationFailure) => void;
  /** Hears the totals after each seed. Default: none. */
  readonly onProgress?: (totals: SimulationTotals) => void;
  /** Ends the search after the current seed, and resolves with the totals so far. Default: none. */
  readonly signal?: AbortSignal;
}

export interface SimulationFailure {
  readonly seed: number;
  readonly promise: PromiseName;
  /** The shortest run that was found to fail in the same way, told for a person. */
  readonly story: string;
}

export interface SimulationTotals {
  readonly seeds: number;
  readonly calls: number;
  /** Requests that reached a provider. */
  readonly attempts: number;
  readonly failedSeeds: number;
  /** Seeds that failed once and then passed, as when virtual time ran on while a layer loaded a module. */
  readonly unrepeatable: number;
}
