import { type FactStore, LlmError, type StoredFact } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";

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
  const byOwner = new Map<string, Map<string, StoredFact>>();
  const keyOf = (name: string, owner: string): string => JSON.stringify([name, owner]);
  let bytes = 0;

  function remove(key: string, id: string): boolean {
    const facts = byOwner.get(key);
    bytes -= sizeOf(facts?.get(id));
    const wasThere = facts?.delete(id) ?? false;
    if (facts?.size === 0) byOwner.delete(key);
    return wasThere;
  }

  return {
    put(name, owner, fact, maxFacts) {
      const key = keyOf(name, owner);
      const facts = byOwner.get(key) ?? new Map<string, StoredFact>();
      if (!facts.has(fact.id) && facts.size >= maxFacts) return false;
      const grown = bytes + sizeOf(fact) - sizeOf(facts.get(fact.id));
      if (grown > maxBytes) {
        const message = `memoryFactStore: it is full at ${maxBytes} bytes. Raise "maxBytes", or erase facts.`;
        throw new LlmError("throttled", message, { code: "store-full" });
      }
      bytes = grown;
      byOwner.set(key, facts.set(fact.id, fact));
      return true;
    },
    list: (name, owner) => [...(byOwner.get(keyOf(name, owner))?.values() ?? [])],
    delete: (name, owner, id) => remove(keyOf(name, owner), id),
    clear(name, owner) {
      const key = keyOf(name, owner);
      const ids = [...(byOwner.get(key)?.keys() ?? [])];
      for (const id of ids) remove(key, id);
      return ids.length;
    },
  };
}
