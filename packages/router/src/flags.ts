import type { FlagStore } from "@llayer/core";

/**
 * Flags in this process's memory, shared by the layers that are given it.
 *
 * @example
 * const gate = killSwitch({ store: memoryFlagStore(), name: "llm" });
 */
export function memoryFlagStore(): FlagStore {
  const names = new Map<string, Map<string, string>>();
  return {
    get: (name) => Object.fromEntries(names.get(name) ?? []),
    set(name, key, value) {
      names.set(name, (names.get(name) ?? new Map<string, string>()).set(key, value));
    },
    delete(name, key) {
      const flags = names.get(name);
      if (flags?.delete(key) && flags.size === 0) names.delete(name);
    },
  };
}
