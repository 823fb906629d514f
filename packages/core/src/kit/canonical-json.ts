const maxDepth = 128;
const maxInsertionSort = 16;

/**
 * JSON text that is the same whatever the order of the keys, and differs for different data. Throws a `TypeError` for
 * what JSON would blur (a Map, a Date, a class instance, a function, NaN), for a cycle, and past 128 levels.
 * An `undefined` property is left out. Anywhere else it is written as `undefined`, to keep it apart from `null`.
 */
export function canonicalJson(value: unknown): string {
  return write(value, 0);
}

function write(value: unknown, depth: number): string {
  switch (typeof value) {
    case "string":
      return JSON.stringify(value);
    case "number":
      return Number.isFinite(value) ? String(value) : refuse(String(value));
    case "boolean":
    case "undefined":
      return String(value);
    case "object":
      if (value === null) return "null";
      if (depth >= maxDepth) refuse(`A cycle, or nesting deeper than ${maxDepth} levels,`);
      return Array.isArray(value) ? writeList(value, depth + 1) : writeRecord(value, depth + 1);
    default:
      return refuse(`A ${typeof value}`);
  }
}

function writeList(items: readonly unknown[], depth: number): string {
  let text = "";
  for (const item of items) text += (text && ",") + write(item, depth);
  return `[${text}]`;
}

function writeRecord(record: object, depth: number): string {
  const prototype = Object.getPrototypeOf(record);
  // Another realm, such as a test runner's sandbox, has an Object of its own.
  if (prototype !== Object.prototype && prototype !== null) {
    const className = prototype.constructor?.name;
    const isPlain =
      className === "Object" && Object.hasOwn(prototype, "constructor") && Object.getPrototypeOf(prototype) === null;
    if (!isPlain) refuse(`An instance of ${className || "a class"}`);
  }
  let text = "";
  for (const key of sorted(Object.keys(record))) {
    const item: unknown = (record as Record<string, unknown>)[key]; // one of its own keys
    if (item !== undefined) text += `${text && ","}${JSON.stringify(key)}:${write(item, depth)}`;
  }
  return `{${text}}`;
}

// The built-in sort has a start-up cost that dominates for the few keys of a message.
function sorted(keys: string[]): string[] {
  if (keys.length > maxInsertionSort) return keys.sort();
  for (let end = 1; end < keys.length; end++) {
    const key = keys[end] as string; // every index here is in range
    let at = end;
    for (; at > 0 && (keys[at - 1] as string) > key; at--) keys[at] = keys[at - 1] as string;
    keys[at] = key;
  }
  return keys;
}

function refuse(what: string): never {
  throw new TypeError(`${what} is not plain JSON.`);
}
