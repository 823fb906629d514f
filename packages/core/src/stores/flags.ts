import type { Stored } from "./store.js";

/**
 * Small strings that are kept until they are deleted, and never expire: kill switches, and the labels of prompts. A
 * name holds a few keys, which are written one at a time, so that writers of different keys never undo each other.
 */
export interface FlagStore {
  /** Every key under the name, with its value. Empty where there are none. */
  get(name: string): Stored<Readonly<Record<string, string>>>;
  set(name: string, key: string, value: string): Stored<void>;
  /** Deleting what is not there is harmless. */
  delete(name: string, key: string): Stored<void>;
  /**
   * Sets the value only if the key holds `expected`, or is absent where that is `undefined`, and says whether it did.
   * Registering a prompt's version needs it.
   */
  swap?(name: string, key: string, expected: string | undefined, value: string): Stored<boolean>;
}
