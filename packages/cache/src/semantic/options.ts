import type { Call, Stored } from "@llayer/core";
import { accepts, checkOptions, storeWith } from "@llayer/core/kit";
import { memoryRules } from "../memory-store.js";

export interface SemanticEntry {
  readonly id: string;
  readonly partition: string;
  /** Of length 1, so that a dot product is a cosine. */
  readonly vector: readonly number[];
  readonly value: string;
  readonly tags: readonly string[];
  /** Milliseconds until it is gone. */
  readonly ttlMs: number;
}

export interface SemanticMatch {
  readonly id: string;
  readonly value: string;
  /** The cosine of the two vectors. */
  readonly similarity: number;
}

/** Where `semanticCache` keeps vectors and answers. Names are kept apart. */
export interface SemanticIndex {
  /** The closest unexpired entry of exactly this partition, if there is one. */
  nearest(name: string, partition: string, vector: readonly number[]): Stored<SemanticMatch | undefined>;
  /** Replaces any entry with the same id. */
  add(name: string, entry: SemanticEntry): Stored<void>;
  delete(name: string, id: string): Stored<void>;
  /** Removes every entry that has the tag. */
  invalidate(name: string, tag: string): Stored<void>;
  clear(name: string): Stored<void>;
}

export interface SemanticCacheOptions {
  /** Turns a question into a vector. `call` has the caller's `metadata` and `onNote`, and a signal. Required. */
  readonly embed: (text: string, call: Call) => Promise<readonly number[]>;
  /** The least cosine similarity, from 0 to 1, at which an answer is reused. Default: 0.95. */
  readonly threshold?: number;
  /** Milliseconds for which an answer is reused. Default: 3,600,000, an hour. */
  readonly ttlMs?: number;
  /** Milliseconds that a call waits for `embed`. Default: 1,000. */
  readonly embedTimeoutMs?: number;
  /** Milliseconds that a call waits for each operation of the index. Default: 250. */
  readonly indexTimeoutMs?: number;
  /** All who use this name and index share their answers, so a named cache wraps one function. Default: none. */
  readonly name?: string;
  /** Where vectors and answers are kept. It needs `name`. Default: this process's memory. */
  readonly index?: SemanticIndex;
  /** The most entries in the default index. The least recently used go first. Default: 2,000. */
  readonly maxEntries?: number;
  /** The most bytes of vectors and answers in the default index. Default: 64 MiB. */
  readonly maxBytes?: number;
}

export function checkSemanticOptions(options: SemanticCacheOptions): void {
  checkOptions("semanticCache", options, {
    embed: accepts.required(accepts.function),
    threshold: accepts.number(0, 1),
    ttlMs: accepts.integer(1),
    embedTimeoutMs: accepts.duration(1),
    indexTimeoutMs: accepts.duration(1),
    name: accepts.text,
    index: storeWith("nearest", "add", "delete", "invalidate", "clear"),
    ...memoryRules,
  });
  if (!options.index) return;
  if (options.name === undefined) throw new TypeError('semanticCache: "name" must be given with "index".');
  if (options.maxEntries !== undefined || options.maxBytes !== undefined) {
    throw new TypeError('semanticCache: "maxEntries" and "maxBytes" bound the default index, not your "index".');
  }
}
