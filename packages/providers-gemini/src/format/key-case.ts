import { isRecord } from "@llayer/core/kit";
import { asList, asRecord } from "@llayer/stream-normalizer";
import { type Fields, valueAt, withValue } from "@llayer/stream-normalizer/format";

// Google takes each key in camel case or in snake case, and its own SDKs mix the two.

function snakeOf(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function rename(root: Fields, path: string, toSnake: boolean): Fields {
  const steps = path.split(".");
  const camel = steps.pop() ?? "";
  const [from, to] = toSnake ? [camel, snakeOf(camel)] : [snakeOf(camel), camel];
  const owner = valueAt(root, steps);
  if (!isRecord(owner) || owner[from] === undefined || owner[to] !== undefined) return root;
  const { [from]: value, ...rest } = owner;
  return asRecord(withValue(root, steps, { ...rest, [to]: value }));
}

/** Spells these dotted paths in camel case, and says which were not. Outer keys must be listed first. */
export function inCamelCase(wire: Fields, paths: readonly string[]): { fields: Fields; snake: string[] } {
  let fields = wire;
  const snake: string[] = [];
  for (const path of paths) {
    const renamed = rename(fields, path, false);
    if (renamed !== fields) snake.unshift(path);
    fields = renamed;
  }
  return { fields, snake };
}

export function asSpelt(fields: Fields, snake: unknown): Fields {
  return asList(snake).reduce<Fields>((result, path) => rename(result, String(path), true), fields);
}
