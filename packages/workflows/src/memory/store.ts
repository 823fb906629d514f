import { LlmError, type Stored } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";

export interface Fact {
  /** The same for the same text and owner. */
  readonly id: string;
  readonly text: string;
  /** Milliseconds since 1970. */
  readonly createdAt: number;
}

/** Plain JSON. */
export interface StoredFact extends Fact {
  /** The format's version: 1. */
  readonly version: number;
  readonly vector: readonly number[];
}

/** Facts by owner, which is an opaque key for a tenant's user. Each operation is atomic. */
export interface FactStore {
  /** Replaces a fact with the same id. Gives false, and adds nothing, where the owner has `maxFacts` others. */
  put(name: string, owner: string, fact: StoredFact, maxFacts: number): Stored<boolean>;
  /** In any order. */
  list(name: string, owner: string): Stored<readonly StoredFact[]>;
  /** Says whether the owner had it. */
  delete(name: string, owner: string, id: string): Stored<boolean>;
  /** Deletes all the owner's facts, and says how many there were. */
  clear(name: string, owner: string): Stored<number>;
}

export interface MemoryFactStoreOptions {
  /** Approximate bytes held for all users. Past it a new fact is refused, and none is evicted. Default: 128 MiB. */
  readonly maxBytes?: number;
}

const bytesAroundFact = 400;

function sizeOf(fact: StoredFact | undefined): number {
  return fact ? bytesAroundFact + 2 * fact.text.length + 8 * fact.vector.length : 0;
}

/**
 * Keeps facts for the life of the process.
 *
 * @example
 * longTermMemory({ embed, name: "support", store: memoryFactStore({ maxBytes: 2 ** 30 }) });
 */
export function memoryFactStore(options: MemoryFactStoreOptions = {}): FactStore {
  checkOptions("memoryFactStore", options, { maxBytes: accepts.integer(1) });
  const { maxBytes = 128 * 2 ** 20 } = options;
  const shelves = new Map<string, Map<string, StoredFact>>();
  const keyOf = (name: string, owner: string): string => JSON.stringify([name, owner]);
  let bytes = 0;

  function remove(key: string, id: string): boolean {
    const shelf = shelves.get(key);
    bytes -= sizeOf(shelf?.get(id));
    const wasThere = shelf?.delete(id) ?? false;
    if (shelf?.size === 0) shelves.delete(key);
    return wasThere;
  }

  return {
    put(name, owner, fact, maxFacts) {
      const key = keyOf(name, owner);
      const shelf = shelves.get(key) ?? new Map<string, StoredFact>();
      if (!shelf.has(fact.id) && shelf.size >= maxFacts) return false;
      const grown = bytes + sizeOf(fact) - sizeOf(shelf.get(fact.id));
      if (grown > maxBytes) {
        const message = `memoryFactStore: it is full at ${maxBytes} bytes. Raise "maxBytes", or erase facts.`;
        throw new LlmError("throttled", message, { code: "store-full" });
      }
      bytes = grown;
      shelves.set(key, shelf.set(fact.id, fact));
      return true;
    },
    list: (name, owner) => [...(shelves.get(keyOf(name, owner))?.values() ?? [])],
    delete: (name, owner, id) => remove(keyOf(name, owner), id),
    clear(name, owner) {
      const key = keyOf(name, owner);
      const ids = [...(shelves.get(key)?.keys() ?? [])];
      for (const id of ids) remove(key, id);
      return ids.length;
    },
  };
}
