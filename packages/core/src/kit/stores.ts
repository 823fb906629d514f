import { isRecord } from "./json.js";
import type { Rule } from "./options.js";

/** The rule for a `store` option. */
export function storeWith(...methods: readonly string[]): Rule {
  return {
    expected: `a store with the methods ${methods.join(", ")}`,
    test: (value) => isRecord(value) && methods.every((method) => typeof value[method] === "function"),
  };
}

/** State in a store is shared by name, so a store without one would mix unrelated layers. */
export function requireName(owner: string, options: { readonly name?: string; readonly store?: unknown }): void {
  if (options.store === undefined || options.name !== undefined) return;
  throw new TypeError(`${owner}: "name" must be given with "store". All who use the same name share the state.`);
}
