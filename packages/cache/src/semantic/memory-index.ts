import { LRUCache } from "lru-cache";
import type { SemanticIndex, SemanticMatch } from "./options.js";

interface Kept {
  readonly partition: string;
  readonly vector: Float32Array;
  readonly value: string;
  readonly tags: readonly string[];
  readonly expiresAt: number;
}

/** Compares with every vector of a partition. It belongs to one layer, so it has no use for names. */
export function memoryIndex(maxEntries = 2_000, maxBytes = 64 * 2 ** 20): SemanticIndex {
  const partitions = new Map<string, Map<string, Kept>>();
  const entries = new LRUCache<string, Kept>({
    max: maxEntries,
    maxSize: maxBytes,
    sizeCalculation: ({ vector, value }) => vector.byteLength + 2 * value.length,
    dispose({ partition }, id) {
      const members = partitions.get(partition);
      if (members?.delete(id) && members.size === 0) partitions.delete(partition);
    },
  });

  return {
    nearest(_name, partition, vector) {
      const now = Date.now();
      let best: SemanticMatch | undefined;
      for (const [id, kept] of partitions.get(partition) ?? []) {
        if (kept.expiresAt <= now) entries.delete(id);
        else if (kept.vector.length === vector.length) {
          const similarity = dot(kept.vector, vector);
          if (!best || similarity >= best.similarity) best = { id, value: kept.value, similarity };
        }
      }
      if (best) entries.get(best.id); // marks it as used
      return best;
    },
    add(_name, { id, partition, vector, value, tags, ttlMs }) {
      const kept = { partition, vector: Float32Array.from(vector), value, tags, expiresAt: Date.now() + ttlMs };
      entries.set(id, kept);
      if (entries.has(id)) partitions.set(partition, (partitions.get(partition) ?? new Map()).set(id, kept));
    },
    delete: (_name, id) => void entries.delete(id),
    invalidate(_name, tag) {
      for (const [id, { tags }] of [...entries.entries()]) if (tags.includes(tag)) entries.delete(id);
    },
    clear: () => entries.clear(),
  };
}

function dot(a: Float32Array, b: readonly number[]): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] ?? 0) * (b[at] ?? 0);
  // Rounded to what 32 bits can tell, so that a vector's similarity to itself is 1.
  return Math.round(sum * 1e6) / 1e6;
}
