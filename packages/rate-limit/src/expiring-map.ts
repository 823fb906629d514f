/** A map whose entries end by time alone. Each operation is O(1), amortised, for a few distinct lifetimes. */
export interface ExpiringMap<Value> {
  size(): number;
  get(key: string): Value | undefined;
  set(key: string, value: Value, now: number, lifeMs: number): void;
  delete(key: string): void;
  /** Drops what has ended, and gives the time when the next entry will. */
  sweep(now: number): number;
}

interface Entry<Value> {
  readonly key: string;
  value: Value | undefined;
  endsAt: number;
  before: Entry<Value>;
  after: Entry<Value>;
}

export function expiringMap<Value>(): ExpiringMap<Value> {
  const entries = new Map<string, Entry<Value>>();
  // Entries with the same lifetime end in the order in which they were set: one ring each, around an endless anchor.
  const rings = new Map<number, Entry<Value>>();

  function remove(key: string): void {
    const entry = entries.get(key);
    if (!entry) return;
    unlink(entry);
    entries.delete(key);
  }

  return {
    size: () => entries.size,
    get: (key) => entries.get(key)?.value,
    delete: remove,
    set(key, value, now, lifeMs) {
      const anchor = rings.get(lifeMs) ?? added(rings, lifeMs, "");
      const entry = entries.get(key) ?? added(entries, key, key);
      unlink(entry);
      entry.value = value;
      entry.endsAt = now + lifeMs;
      entry.before = anchor.before;
      entry.after = anchor;
      anchor.before.after = entry;
      anchor.before = entry;
    },
    sweep(now) {
      let next = Number.POSITIVE_INFINITY;
      for (const anchor of rings.values()) {
        while (anchor.after.endsAt <= now) remove(anchor.after.key);
        next = Math.min(next, anchor.after.endsAt);
      }
      return next;
    },
  };
}

function added<Id, Value>(map: Map<Id, Entry<Value>>, id: Id, key: string): Entry<Value> {
  // A ring of one points at itself, which a literal cannot say.
  const entry = { key, value: undefined, endsAt: Number.POSITIVE_INFINITY } as Entry<Value>;
  entry.before = entry;
  entry.after = entry;
  map.set(id, entry);
  return entry;
}

function unlink<Value>({ before, after }: Entry<Value>): void {
  before.after = after;
  after.before = before;
}
