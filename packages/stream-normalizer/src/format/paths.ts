import { isRecord } from "@llayer/core/kit";

/** A JSON object from outside. */
export type Fields = Readonly<Record<string, unknown>>;

/** The keys and indexes that lead to a value. */
export type Path = readonly (string | number)[];

export function valueAt(root: unknown, path: Path): unknown {
  let value = root;
  for (const step of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, step)) return undefined;
    value = Reflect.get(value, step);
  }
  return value;
}

/** A copy with `value` at `path`. Objects on the way are made if need be. */
export function withValue(root: unknown, [step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value;
  const inner = withValue(valueAt(root, [step]), rest, value);
  if (Array.isArray(root)) return root.map((item, at) => (at === step ? inner : item));
  return { ...(isRecord(root) && root), [step]: inner };
}

/** A copy without these dotted paths, and without the objects that their removal empties. */
export function without(root: Fields, paths: readonly string[]): Fields {
  const kept: [string, unknown][] = [];
  for (const [name, value] of Object.entries(root)) {
    if (value === undefined || (paths.includes(name) && !name.includes("."))) continue;
    const inner = isRecord(value) ? beneath(paths, name) : [];
    const rest = isRecord(value) && inner.length > 0 ? without(value, inner) : value;
    if (rest === value || !isEmpty(rest) || isEmpty(value)) kept.push([name, rest]);
  }
  return Object.fromEntries(kept);
}

/** Only these dotted paths. */
export function only(root: Fields, paths: readonly string[]): Fields {
  let picked: unknown = {};
  for (const path of paths) {
    const value = valueAt(root, path.split("."));
    if (value !== undefined) picked = withValue(picked, path.split("."), value);
  }
  return isRecord(picked) ? picked : {};
}

function beneath(paths: readonly string[], name: string): string[] {
  return paths.filter((path) => path.startsWith(`${name}.`)).map((path) => path.slice(name.length + 1));
}

/** Objects are merged at every depth, later ones over earlier ones. Anything else replaces, but for `undefined`. */
export function merge(...layers: readonly unknown[]): Fields {
  const merged = new Map<string, unknown>();
  for (const layer of layers) {
    if (!isRecord(layer)) continue;
    for (const [name, value] of Object.entries(layer)) {
      if (value === undefined) continue;
      const earlier = merged.get(name);
      merged.set(name, isRecord(earlier) && isRecord(value) ? merge(earlier, value) : value);
    }
  }
  return Object.fromEntries(merged);
}

/** Null, an empty list or an empty object. */
export function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === "object" && Object.keys(value).length === 0);
}

/** Equal as JSON, whatever the order of keys. */
export function isSameJson(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((item, at) => isSameJson(item, other[at]));
  }
  if (!isRecord(one) || !isRecord(other)) return false;
  return [...Object.keys(one), ...Object.keys(other)].every((name) =>
    isSameJson(valueAt(one, [name]), valueAt(other, [name])),
  );
}

/** Without the fields that are absent or empty, so that `defaults` can fill them and cache keys agree. */
export function given<T extends object>(fields: T): { [Name in keyof T]?: NonNullable<T[Name]> } {
  // The filter is what the type says.
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => !isEmpty(value))) as ReturnType<
    typeof given<T>
  >;
}
