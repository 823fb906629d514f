import type { Call, Complete, FactStore } from "@llayer/core";
import { accepts, checkOptions, requireName, storeWith } from "@llayer/core/kit";

export interface LongTermMemoryOptions {
  /** Turns text into a vector. It is given the call without its stream. */
  readonly embed: (text: string, call: Call) => Promise<readonly number[]>;
  /** Draws facts from conversations and finds contradictions. It names its own model. Default: none, and neither is done. */
  readonly model?: Complete;
  /** Whether the layer learns from each user message, once it is answered. Needs `model`. Default: false. */
  readonly autoLearn?: boolean;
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
    model: accepts.function,
    autoLearn: accepts.boolean,
    by: accepts.text,
    limit: accepts.integer(1),
    threshold: accepts.number(-1, 1),
    maxFacts: accepts.integer(1),
    maxFactChars: accepts.integer(1),
    name: accepts.text,
    store: storeWith("put", "list", "delete", "clear"),
  });
  requireName("longTermMemory", options);
  if (options.autoLearn && !options.model) throw new TypeError('longTermMemory: "autoLearn" needs "model".');
}
