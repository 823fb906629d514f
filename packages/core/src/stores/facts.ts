import type { Stored } from "./store.js";

export interface Fact {
  /** The same for the same text and owner. */
  readonly id: string;
  readonly text: string;
  /** When it was last stated, in milliseconds since 1970. */
  readonly createdAt: number;
}

/** Plain JSON. */
export interface StoredFact extends Fact {
  /** The format's version: 1. */
  readonly version: number;
  readonly vector: readonly number[];
}

/** Made whole, or not at all. */
export interface FactChange {
  /** From `open`. The answer is "erased" where it is no longer the owner's. */
  readonly epoch: string;
  /** The ids that the writer has seen. The answer is "changed" where the owner has another. Default: any may exist. */
  readonly seen?: readonly string[];
  /** Ids to delete, before `add` is applied. */
  readonly remove: readonly string[];
  /** Each replaces a fact with the same id. */
  readonly add: readonly StoredFact[];
  /** The answer is "full" where the change would leave the owner more facts than this, and more than before. */
  readonly maxFacts: number;
}

/**
 * Facts by owner, which is an opaque key for a tenant's user. Each operation is atomic. A store that processes share
 * needs `open` and `swap`: without them, an erasure stops only the writes of its own process.
 */
export interface FactStore {
  /** Replaces a fact with the same id. Gives false, and adds nothing, where the owner has `maxFacts` others. */
  put(name: string, owner: string, fact: StoredFact, maxFacts: number): Stored<boolean>;
  /** In any order. */
  list(name: string, owner: string): Stored<readonly StoredFact[]>;
  /** Says whether the owner had it. */
  delete(name: string, owner: string, id: string): Stored<boolean>;
  /** Deletes all the owner's facts and their epoch, and says how many facts there were. */
  clear(name: string, owner: string): Stored<number>;
  /** The owner's epoch, which becomes `fresh` if there is none. It lasts until `clear`, or `ttlMs` from now. */
  open?(name: string, owner: string, fresh: string, ttlMs: number): Stored<string>;
  swap?(name: string, owner: string, change: FactChange): Stored<"done" | "erased" | "changed" | "full">;
}
