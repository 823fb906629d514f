import type { ConversationRecord, ConversationStore, ConversationWrite } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";

export interface MemoryConversationStoreOptions {
  /** The most live conversations. Past it, a new one is refused. Default: 10,000. */
  readonly maxKeys?: number;
  /** The most characters of history in all. Past it, a write is refused. Default: 128 million. */
  readonly maxCharacters?: number;
}

interface Entry {
  readonly name: string;
  readonly id: string;
  readonly record: ConversationRecord;
  readonly owners: ReadonlySet<string>;
  readonly expiresAt: number;
}

const keyOf = (name: string, id: string): string => `${name.length}:${name}${id}`;

/**
 * Keeps conversations in this process. A live one is never evicted.
 *
 * @example
 * conversation({ name: "chat", store: memoryConversationStore({ maxKeys: 100_000 }) });
 */
export function memoryConversationStore(options: MemoryConversationStoreOptions = {}): ConversationStore {
  checkOptions("memoryConversationStore", options, { maxKeys: accepts.integer(1), maxCharacters: accepts.integer(1) });
  const { maxKeys = 10_000, maxCharacters = 128_000_000 } = options;
  const entries = new Map<string, Entry>();
  let characters = 0;
  let sweptAt = 0;

  function remove(key: string): void {
    characters -= entries.get(key)?.record.data.length ?? 0;
    entries.delete(key);
  }

  function live(key: string): Entry | undefined {
    if ((entries.get(key)?.expiresAt ?? 0) <= Date.now()) remove(key);
    return entries.get(key);
  }

  function put(name: string, id: string, write: ConversationWrite, old: Entry | undefined): ConversationRecord {
    // At most once a second, so that a full store refuses quickly.
    if (Math.abs(Date.now() - sweptAt) >= 1_000) {
      sweptAt = Date.now();
      for (const key of entries.keys()) live(key);
    }
    const key = keyOf(name, id);
    const growth = write.data.length - (entries.get(key)?.record.data.length ?? 0);
    if ((!old && entries.size >= maxKeys) || characters + growth > maxCharacters) {
      throw new RangeError(
        `memoryConversationStore is full. Raise maxKeys (${maxKeys}) or maxCharacters (${maxCharacters}), or lower ttlMs.`,
      );
    }
    const record = { revision: write.revision, data: write.data };
    const owners = new Set([...(old?.owners ?? []), ...write.owners]);
    entries.set(key, { name, id, record, owners, expiresAt: Date.now() + write.ttlMs });
    characters += growth;
    return record;
  }

  return {
    open(name, id, write) {
      const old = live(keyOf(name, id));
      return put(name, id, { ...write, ...old?.record }, old);
    },
    read: (name, id) => live(keyOf(name, id))?.record,
    swap(name, id, expected, write) {
      const old = live(keyOf(name, id));
      if (old?.record.revision !== expected) return false;
      put(name, id, write, old);
      return true;
    },
    delete: (name, id) => remove(keyOf(name, id)),
    list: (name, owner) =>
      [...entries]
        .filter(([key, entry]) => entry.name === name && entry.owners.has(owner) && live(key))
        .map(([, { id }]) => id),
  };
}
