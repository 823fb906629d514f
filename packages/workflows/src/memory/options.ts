import type { Call } from "@llayer/core";
import { accepts, checkOptions, requireName, storeWith } from "@llayer/core/kit";
import type { FactStore } from "./store.js";

export interface LongTermMemoryOptions {
  /** Turns text into a vector. It is given the call without its stream. */
  readonly embed: (text: string, call: Call) => Promise<readonly number[]>;
  /** The `metadata` key that names the user. Tenants (`metadata.tenant`) are always kept apart. Default: "user". */
  readonly by?: string;
  /** The most facts recalled at once. Default: 5. */
  readonly limit?: number;
  /** The least cosine similarity of a recalled fact. What suits depends on the embedding model. Default: 0.3. */
  readonly threshold?: number;
  /** The most facts for one user. Past it a new one is refused. Default: 500. */
  readonly maxFacts?: number;
  /** Characters in a fact. A longer one is refused. Default: 2,000. */
  readonly maxFactChars?: number;
  /** All who use the same name and store share the facts. Required with `store`. */
  readonly name?: string;
  /** Default: this process's memory. */
  readonly store?: FactStore;
}

export function checkMemoryOptions(options: LongTermMemoryOptions): void {
  checkOptions("longTermMemory", options, {
    embed: accepts.required(accepts.function),
    by: accepts.text,
    limit: accepts.integer(1),
    threshold: accepts.number(-1, 1),
    maxFacts: accepts.integer(1),
    maxFactChars: accepts.integer(1),
    name: accepts.text,
    store: storeWith("put", "list", "delete", "clear"),
  });
  requireName("longTermMemory", options);
}
