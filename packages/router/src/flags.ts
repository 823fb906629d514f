import type { FlagStore } from "@llayer/core";

/**
 * Flags in this process's memory, shared by the layers that are given it.
 *
 * @example
 * const gate = killSwitch({ store: memoryFlagStore(), name: "llm" });
 */
export function memoryFlagStore(): FlagStore {
  const names = new Map<string, Map<string, string>>();
  function set(name: string, key: string, value: string): void {
    names.set(name, (names.get(name) ?? new Map<string, string>()).set(key, value));
  }
  return {
    get: (name) => Object.fromEntries(names.get(name) ?? []),
    set,
    swap(name, key, expected, value) {
      if (names.get(name)?.get(key) !== expected) return false;
      set(name, key, value);
      return true;
    },
    delete(name, key) {
      const flags = names.get(name);
      if (flags?.delete(key) && flags.size === 0) names.delete(name);
    },
  };
}
