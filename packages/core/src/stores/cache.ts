import type { Stored } from "./store.js";

/** How a cached value is kept. */
export interface CacheWrite {
  /** Milliseconds until it is gone: a whole number of at least 1. */
  readonly ttlMs: number;
  /** Labels by which `invalidate` finds it. */
  readonly tags: readonly string[];
}

/**
 * Where `cache` keeps answers. Names, keys, tags and values are any text. A store may drop a value early, to make room
 * or because it is damaged, but never gives one that has expired or been removed.
 */
export interface CacheStore {
  /** The value, or `undefined` where there is none. */
  get(name: string, key: string): Stored<string | undefined>;
  /** Replaces the value and its lifetime. Tags of the value that it replaces may go on applying. */
  set(name: string, key: string, value: string, write: CacheWrite): Stored<void>;
  /** Removes one value, if it is there. */
  delete(name: string, key: string): Stored<void>;
  /** Removes every value that has the tag. */
  invalidate(name: string, tag: string): Stored<void>;
  /** Removes every value under the name. */
  clear(name: string): Stored<void>;
}
