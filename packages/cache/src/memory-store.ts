import type { CacheStore } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { LRUCache } from "lru-cache";

export interface MemoryCacheStoreOptions {
  /** The most entries in memory. The least recently used go first. Default: 10,000. */
  readonly maxEntries?: number;
  /** The most bytes of entries in memory, counted as two for each UTF-16 unit. Default: 64 MiB. */
  readonly maxBytes?: number;
}

interface Kept {
  readonly name: string;
  readonly value: string;
  readonly tags: readonly string[];
  readonly expiresAt: number;
}

export const memoryRules = { maxEntries: accepts.integer(1, 10_000_000), maxBytes: accepts.integer(1) };

/**
 * Keeps cached answers in this process.
 *
 * @example
 * const layer = cache({ name: "answers", store: memoryCacheStore({ maxEntries: 500 }) });
 */
export function memoryCacheStore(options: MemoryCacheStoreOptions = {}): CacheStore {
  checkOptions("memoryCacheStore", options, memoryRules);
  // Expiry is checked here, because lru-cache's own starts timers.
  const entries = new LRUCache<string, Kept>({
    max: options.maxEntries ?? 10_000,
    maxSize: options.maxBytes ?? 64 * 2 ** 20,
    sizeCalculation: (kept, id) => 2 * kept.tags.reduce((sum, tag) => sum + tag.length, id.length + kept.value.length),
  });
  const idOf = (name: string, key: string): string => `${name.length}:${name}${key}`;

  function remove(matches: (kept: Kept) => boolean): void {
    for (const [id, kept] of [...entries.entries()]) if (matches(kept)) entries.delete(id);
  }

  return {
    get(name, key) {
      const id = idOf(name, key);
      const kept = entries.get(id);
      if (!kept || kept.expiresAt > Date.now()) return kept?.value;
      entries.delete(id);
      return undefined;
    },
    set: (name, key, value, { ttlMs, tags }) =>
      void entries.set(idOf(name, key), { name, value, tags: [...tags], expiresAt: Date.now() + ttlMs }),
    delete: (name, key) => void entries.delete(idOf(name, key)),
    invalidate: (name, tag) => remove((kept) => kept.name === name && kept.tags.includes(tag)),
    clear: (name) => remove((kept) => kept.name === name),
  };
}
