import { isRecord, sha256 } from "@llayer/core/kit";
import type { LongTarget } from "./provider.js";

/**
 * Gives each target an id that is the same in every process with the same configuration, and differs with the key or
 * host. It is a hash, because it goes into the store. A function or store counts as the place where it first appears.
 */
export function identifier(): (target: LongTarget, path: string) => string {
  const places = new Map<unknown, string>();

  function describe(value: unknown, path: string): unknown {
    if (typeof value === "function" || path.endsWith(".store")) {
      if (!places.has(value)) places.set(value, path);
      return places.get(value);
    }
    if (Array.isArray(value)) return value.map((item, index) => describe(item, `${path}[${index}]`));
    if (!isRecord(value)) return value;
    const keys = Object.keys(value).filter((key) => value[key] !== undefined);
    return keys.sort().map((key) => [key, describe(value[key], `${path}.${key}`)]);
  }

  // These choose among targets or stand above the circuit, so they do not make a target another one.
  return ({ name: _name, weight: _weight, price: _price, retry: _retry, allowedModels: _allowed, ...rest }, path) =>
    sha256(JSON.stringify(describe(rest, path))).slice(0, 16);
}
