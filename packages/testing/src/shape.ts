/** A type's name, a list of the distinct shapes in an array, or an object's shapes by key. */
export type Shape = string | readonly Shape[] | { readonly [key: string]: Shape };

const maxDepth = 100;

/**
 * A value's structure without its content, for a snapshot that holds while a model's wording changes.
 *
 * @example
 * shapeOf({ tags: ["a", "b"], score: 3 }); // { score: "number", tags: ["string"] }
 */
export function shapeOf(value: unknown): Shape {
  return shapeWithin(value, []);
}

function shapeWithin(value: unknown, parents: readonly object[]): Shape {
  if (value === null) return "null";
  if (typeof value !== "object") return typeof value;
  if (parents.includes(value)) return "circular";
  if (parents.length >= maxDepth) throw new RangeError(`shapeOf: the value is nested more than ${maxDepth} deep.`);
  const path = [...parents, value];
  if (Array.isArray(value)) {
    const distinct = new Map<string, Shape>();
    for (const item of value) {
      const shape = shapeWithin(item, path);
      distinct.set(JSON.stringify(shape), shape);
    }
    return [...distinct].sort(byKey).map(([, shape]) => shape);
  }
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (tag !== "Object") return tag;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.sort(byKey).map(([key, field]) => [key, shapeWithin(field, path)]));
}

// By code unit, because a locale's order differs between machines.
function byKey([a]: [string, unknown], [b]: [string, unknown]): number {
  return a < b ? -1 : 1;
}
