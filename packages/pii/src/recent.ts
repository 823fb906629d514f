/** Keeps what was used lately, within a time and a size. */
interface Recent<Value> {
  get(key: string): Value | undefined;
  /** `size` is in characters. */
  set(key: string, value: Value, size: number): void;
}

const maxCharacters = 20_000_000;
/** What an entry costs beside its text, so that many small ones are bounded too. */
export const overhead = 50;

export function recent<Value>(ttlMs: number): Recent<Value> {
  // In the order of their last use, so the expired and the least used are at the front.
  const entries = new Map<string, { value: Value; size: number; usedAt: number }>();
  let total = 0;

  function forget(key: string): void {
    total -= entries.get(key)?.size ?? 0;
    entries.delete(key);
  }

  function sweep(): void {
    for (const [key, { usedAt }] of entries) {
      if (total <= maxCharacters && performance.now() - usedAt < ttlMs) return;
      forget(key);
    }
  }

  return {
    get(key) {
      sweep();
      return entries.get(key)?.value;
    },
    set(key, value, size) {
      forget(key);
      entries.set(key, { value, size, usedAt: performance.now() });
      total += size;
      sweep();
    },
  };
}
