import type { KnownValue } from "./known-values.js";

/** The values that were hidden for each caller lately, for callers who keep and trim their own history. */
export interface Remembered {
  /** Each value's type. */
  recall(scope: string): ReadonlyMap<string, string> | undefined;
  keep(scope: string, values: ReadonlyMap<string, KnownValue>): void;
}

const maxCharactersOfScope = 50_000;
const maxCharacters = 20_000_000;
/** What an entry costs beside its text, so that many small ones are bounded too. */
const overhead = 50;

export function rememberValues(ttlMs: number): Remembered {
  // In the order of their last use, so the expired and the least used are at the front.
  const scopes = new Map<string, { types: Map<string, string>; size: number; usedAt: number }>();
  let total = 0;

  function forget(scope: string): void {
    total -= scopes.get(scope)?.size ?? 0;
    scopes.delete(scope);
  }

  function sweep(): void {
    for (const [scope, { usedAt }] of scopes) {
      if (total <= maxCharacters && performance.now() - usedAt < ttlMs) return;
      forget(scope);
    }
  }

  return {
    recall(scope) {
      sweep();
      return scopes.get(scope)?.types;
    },
    keep(scope, values) {
      if (values.size === 0) return;
      // A call in flight may have added values since this one recalled them.
      const all = [
        ...Array.from(values, ([value, { type }]) => [value, type] as const),
        ...(scopes.get(scope)?.types ?? []),
      ];
      const types = new Map<string, string>();
      let size = scope.length;
      for (const [value, type] of all) {
        if (types.has(value) || size + value.length > maxCharactersOfScope) continue;
        types.set(value, type);
        size += value.length + overhead;
      }
      forget(scope);
      scopes.set(scope, { types, size, usedAt: performance.now() });
      total += size;
      sweep();
    },
  };
}
