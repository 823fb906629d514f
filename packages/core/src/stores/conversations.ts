import type { Stored } from "./store.js";

export interface ConversationRecord {
  /** Made by the writer, and never used twice. */
  readonly revision: string;
  /** Text that the store does not read. It carries its own format version. */
  readonly data: string;
}

export interface ConversationWrite extends ConversationRecord {
  /** Milliseconds from now until the record expires. A positive whole number. */
  readonly ttlMs: number;
  /** Labels by which `list` finds the record. They add to those that it has, and go when it does. */
  readonly owners: readonly string[];
}

/** Chat histories by id. Writers compare and swap, so none holds a lock and none overwrites what it has not seen. */
export interface ConversationStore {
  /** The record, which is made from `write` if there is none. Either way it takes the `ttlMs` and the `owners`. */
  open(name: string, id: string, write: ConversationWrite): Stored<ConversationRecord>;
  /** Changes nothing, not even the expiry. */
  read(name: string, id: string): Stored<ConversationRecord | undefined>;
  /** Writes only if the record exists and has the `expected` revision, and says whether it did. */
  swap(name: string, id: string, expected: string, write: ConversationWrite): Stored<boolean>;
  /** Deleting what is not there is harmless. */
  delete(name: string, id: string): Stored<void>;
  /** The ids of the live records that have this owner, in any order. */
  list(name: string, owner: string): Stored<readonly string[]>;
}
