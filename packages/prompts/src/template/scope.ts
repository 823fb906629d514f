import { isRecord } from "@llayer/core/kit";
import { Context, Drop, toValue } from "liquidjs";

/**
 * `shirt.size`, where the object has no such key. Liquid gives the number of its keys, which is what a comparison such
 * as `filters.size > 0` means. Anywhere else the value is missing.
 */
class KeyCount extends Drop {
  readonly #count: number;
  constructor(count: number) {
    super();
    this.#count = count;
  }
  override valueOf = (): undefined => undefined;
  equals = (other: unknown): boolean => this.#count === toValue(other);
  gt = (other: unknown): boolean => this.#count > toValue(other);
  geq = (other: unknown): boolean => this.#count >= toValue(other);
  lt = (other: unknown): boolean => this.#count < toValue(other);
  leq = (other: unknown): boolean => this.#count <= toValue(other);
}

/** Liquid takes a promise or an iterator for a step of its own rendering. */
function usable(value: unknown, key: unknown): unknown {
  if (value instanceof Set) return [...value];
  if (!isRecord(value)) return value;
  if (typeof value.then === "function") throw new TypeError(`"${key}" is a Promise. Await it`);
  const isIterator = typeof value.next === "function" && (Symbol.iterator in value || Symbol.asyncIterator in value);
  if (isIterator) throw new TypeError(`"${key}" is an iterator. Pass a list`);
  return value;
}

/** How a template reads its variables. */
export class Scope extends Context {
  override readProperty(holder: Context["globals"], property: string | number | Drop): unknown {
    const key: unknown = toValue(property);
    if (holder instanceof Map && holder.has(key)) return usable(holder.get(key), key);
    if (key === "size" && isRecord(holder) && !(holder instanceof Drop) && !("size" in holder)) {
      return holder === this.globals ? undefined : new KeyCount(Object.keys(holder).length);
    }
    return usable(super.readProperty(holder, property), key);
  }

  /** Liquid makes a plain `Context` for a partial. */
  override spawn(scope?: object): Context {
    return Object.setPrototypeOf(super.spawn(scope), Scope.prototype);
  }
}
