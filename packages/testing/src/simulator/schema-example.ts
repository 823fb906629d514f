import { Refusal, recordOf, recordsOf } from "./request.js";

type Schema = Record<string, unknown>;

const maxDepth = 64;
const maxValues = 100_000;
/** Below this depth only what is required is filled in, so that a recursive schema ends. */
const fullDepth = 8;
const formats = new Map([
  ["date-time", "2025-01-01T00:00:00Z"],
  ["date", "2025-01-01"],
  ["time", "00:00:00Z"],
  ["duration", "PT1S"],
  ["email", "simulated@example.com"],
  ["hostname", "example.com"],
  ["uri", "https://example.com/"],
  ["ipv4", "192.0.2.1"],
  ["ipv6", "2001:db8::1"],
  ["uuid", "00000000-0000-4000-8000-000000000000"],
]);

const numberOr = (value: unknown, fallback: number): number => (typeof value === "number" ? value : fallback);

/** A value that fits a JSON Schema. `pattern`, `uniqueItems` and conditions are not heeded. */
export function exampleOf(root: unknown): unknown {
  let spent = 0;
  function spend(amount: number, depth: number): number {
    spent += amount;
    if (spent <= maxValues && depth <= maxDepth) return amount;
    throw new Refusal(400, `The schema needs over ${maxValues} values or characters, or ${maxDepth} levels.`);
  }

  function resolve(given: unknown, depth: number): Schema {
    spend(1, depth);
    const { $ref, allOf, anyOf, oneOf, ...own } = recordOf(given);
    const choices = recordsOf(anyOf ?? oneOf);
    const choice = (depth > fullDepth && choices.find(({ type }) => type === "null")) || choices[0];
    const bases = [...(typeof $ref === "string" ? [pointedAt(root, $ref)] : []), ...recordsOf(allOf)];
    return [...bases, ...(choice ? [choice] : [])].map((base) => resolve(base, depth + 1)).reduce(merged, own);
  }

  function build(given: unknown, depth: number): unknown {
    const schema = resolve(given, depth);
    if ("const" in schema) return schema.const;
    for (const listed of [schema.enum, schema.examples])
      if (Array.isArray(listed) && listed.length > 0) return listed[0];
    const types = [schema.type ?? (schema.properties ? "object" : "string")].flat();
    const isSparing = depth > fullDepth;
    switch (isSparing && types.includes("null") ? "null" : types[0]) {
      case "object": {
        const properties = recordOf(schema.properties);
        const names = new Set([...(isSparing ? [] : Object.keys(properties)), ...requiredOf(schema)]);
        return Object.fromEntries([...names].map((name) => [name, build(properties[name], depth + 1)]));
      }
      case "array": {
        const tuple = recordsOf(schema.prefixItems ?? schema.items);
        const wanted = Math.max(numberOr(schema.minItems, 0), tuple.length, isSparing ? 0 : 1);
        const length = spend(Math.min(wanted, numberOr(schema.maxItems, wanted)), depth);
        return Array.from({ length }, (_, index) => build(tuple[index] ?? schema.items, depth + 1));
      }
      case "integer":
        return numberIn(schema, numberOr(schema.multipleOf, 1));
      case "number":
        return numberIn(schema, numberOr(schema.multipleOf, 0));
      case "boolean":
        return true;
      case "null":
        return null;
      default: {
        const text = "simulated".padEnd(spend(Math.max(0, numberOr(schema.minLength, 0)), depth), ".");
        return formats.get(String(schema.format)) ?? text.slice(0, numberOr(schema.maxLength, text.length));
      }
    }
  }
  return build(root, 0);
}

function requiredOf(schema: Schema): string[] {
  return Array.isArray(schema.required) ? schema.required.map(String) : [];
}

function merged(own: Schema, base: Schema): Schema {
  const properties = (own.properties ?? base.properties) && {
    ...recordOf(base.properties),
    ...recordOf(own.properties),
  };
  return { ...base, ...own, properties, required: [...requiredOf(base), ...requiredOf(own)] };
}

function pointedAt(root: unknown, pointer: string): unknown {
  const steps = pointer.split("/").slice(1);
  return steps.reduce((node, step) => recordOf(node)[step.replaceAll("~1", "/").replaceAll("~0", "~")], root);
}

function numberIn(schema: Schema, step: number): number {
  const above = numberOr(schema.exclusiveMinimum, Number.NEGATIVE_INFINITY);
  const below = numberOr(schema.exclusiveMaximum, Number.POSITIVE_INFINITY);
  const low = Math.max(numberOr(schema.minimum, above), above);
  const high = Math.min(numberOr(schema.maximum, below), below);
  const stride = step || 1;
  const candidates = [1, low, high, low + stride, high - stride, (low + high) / 2];
  const onSteps = candidates.map((value) => (step ? Math.ceil(value / step) * step : value));
  return onSteps.find((value) => value >= low && value <= high && value > above && value < below) ?? 1;
}
