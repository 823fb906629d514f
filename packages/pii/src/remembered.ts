import type { KnownValue } from "./known-values.js";
import { overhead, recent } from "./recent.js";

/** The values that were hidden for each caller lately, for callers who keep and trim their own history. */
interface Remembered {
  /** Each value's type. */
  recall(scope: string): ReadonlyMap<string, string> | undefined;
  keep(scope: string, values: ReadonlyMap<string, KnownValue>): void;
}

const maxCharactersOfScope = 50_000;

export function rememberValues(ttlMs: number): Remembered {
  const scopes = recent<Map<string, string>>(ttlMs);
  return {
    recall: scopes.get,
    keep(scope, values) {
      if (values.size === 0) return;
      // A call in flight may have added values since this one recalled them.
      const all = [...Array.from(values, ([value, { type }]) => [value, type] as const), ...(scopes.get(scope) ?? [])];
      const types = new Map<string, string>();
      let size = scope.length;
      for (const [value, type] of all) {
        if (types.has(value) || size + value.length > maxCharactersOfScope) continue;
        types.set(value, type);
        size += value.length + overhead;
      }
      scopes.set(scope, types, size);
    },
  };
}
