import type { JsonSchema } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asList, asRecord } from "../reply/fields.js";

const maxDepth = 64;
// Over all of a schema, with a definition counted at each use.
const maxOptionalProperties = 24;
const maxUnionProperties = 16;
const formats = ["date-time", "time", "date", "duration", "email", "hostname", "uri", "ipv4", "ipv6", "uuid"];
const keptKeywords = new Set(["type", "title", "description", "enum", "const", "required", "$ref"]);
const droppedKeywords = new Set(["$schema", "$id", "$comment", "additionalProperties"]);
const schemaMaps = new Set(["properties", "$defs", "definitions"]);
const schemaLists = new Set(["anyOf", "oneOf", "allOf"]);
const shapeKeywords = ["type", "enum", "const", "$ref", ...schemaLists];

/**
 * Rewrites a schema into the subset that Claude enforces; other constraints move into descriptions. Undefined where the
 * subset would forbid valid answers or cannot say the same: maps, tuples, untyped values and recursion, and
 * for a schema that is too complex to compile.
 */
export function enforceableSchema(root: JsonSchema): JsonSchema | undefined {
  let isEnforceable = !isRecursive(root);

  function rewrite(node: unknown, depth: number): JsonSchema {
    if (depth > maxDepth || !isRecord(node) || !hasClosedShape(node)) isEnforceable = false;
    if (!isEnforceable) return {};
    const inner = (child: unknown): JsonSchema => rewrite(child, depth + 1);
    const result: Record<string, unknown> = {};
    const hints: string[] = [];
    for (const [keyword, value] of Object.entries(asRecord(node))) {
      if (value === undefined || droppedKeywords.has(keyword)) continue;
      if (schemaMaps.has(keyword)) {
        const entries = Object.entries(asRecord(value));
        result[keyword] = Object.fromEntries(entries.map(([name, child]) => [name, inner(child)]));
      } else if (schemaLists.has(keyword)) result[keyword === "oneOf" ? "anyOf" : keyword] = [value].flat().map(inner);
      else if (keyword === "items") result.items = inner(value);
      else if (isKept(keyword, value)) result[keyword] = value;
      else hints.push(`${keyword}: ${JSON.stringify(value)}`);
    }
    if (isObjectType(result)) result.additionalProperties = false;
    if (hints.length > 0) result.description = [result.description, `(${hints.join(", ")})`].filter(Boolean).join(" ");
    return withOneTypeForEachEnum(result);
  }

  const rewritten = rewrite(root, 0);
  return isEnforceable && !isTooComplex(rewritten) ? rewritten : undefined;
}

/** An enum beside a list of types, as a nullable enum is often written, is refused. */
function withOneTypeForEachEnum(node: JsonSchema): JsonSchema {
  const { type: types, enum: values, ...rest } = node;
  if (!Array.isArray(types) || !Array.isArray(values)) return node;
  const typeOf = (value: unknown): string => (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);
  const anyOf = types.flatMap((type) => {
    const own = values.filter((value) => (type === "integer" ? Number.isInteger(value) : typeOf(value) === type));
    return own.length === 0 ? [] : [type === "null" ? { type } : { type, enum: own }];
  });
  return { ...rest, anyOf };
}

function isTooComplex(root: JsonSchema): boolean {
  const counted = new Map<unknown, { optional: number; unions: number }>();
  const target = ({ $ref }: JsonSchema): unknown => (typeof $ref === "string" ? resolve(root, $ref) : undefined);
  const isUnion = (node: JsonSchema): boolean => Array.isArray(node.type) || Array.isArray(node.anyOf);
  function count(node: unknown): { optional: number; unions: number } {
    const known = counted.get(node);
    if (known || !isRecord(node)) return known ?? { optional: 0, unions: 0 };
    const properties = Object.entries(asRecord(node.properties));
    const required = new Set(asList(node.required));
    const children = properties.map(([, child]) => asRecord(child));
    const total = {
      optional: properties.filter(([name]) => !required.has(name)).length,
      unions: children.filter((child) => isUnion(child) || isUnion(asRecord(target(child)))).length,
    };
    for (const child of [...children, ...asList(node.anyOf), ...asList(node.allOf), node.items, target(node)]) {
      const { optional, unions } = count(child);
      total.optional += optional;
      total.unions += unions;
    }
    counted.set(node, total);
    return total;
  }
  const { optional, unions } = count(root);
  return optional > maxOptionalProperties || unions > maxUnionProperties;
}

function isKept(keyword: string, value: unknown): boolean {
  if (keyword === "format") return formats.includes(String(value));
  return keyword === "minItems" ? value === 0 || value === 1 : keptKeywords.has(keyword);
}

function isObjectType(node: JsonSchema): boolean {
  return [node.type].flat().includes("object");
}

function hasClosedShape(node: JsonSchema): boolean {
  if (node.prefixItems || node.patternProperties || !shapeKeywords.some((keyword) => keyword in node)) return false;
  if ("$ref" in node && !/^#\/(\$defs|definitions)\/[^/]+$/.test(String(node.$ref))) return false;
  // Closing each side of an intersection would forbid the other side's properties.
  if (Array.isArray(node.allOf) && node.allOf.length > 1) return false;
  if (!isObjectType(node)) return true;
  return node.additionalProperties === false || (node.additionalProperties === undefined && isRecord(node.properties));
}

function isRecursive(root: JsonSchema): boolean {
  const entered = new Set<object>();
  const cleared = new Set<object>();
  function loops(node: unknown, depth: number): boolean {
    if (typeof node !== "object" || node === null || cleared.has(node)) return false;
    if (entered.has(node) || depth > 4 * maxDepth) return true;
    entered.add(node);
    const found = Object.entries(node).some(([keyword, value]) =>
      loops(keyword === "$ref" && typeof value === "string" ? resolve(root, value) : value, depth + 1),
    );
    cleared.add(node);
    return found;
  }
  return loops(root, 0);
}

export function resolve(root: JsonSchema, pointer: string): unknown {
  const names = pointer.split("/").slice(1);
  return names.reduce<unknown>((node, name) => asRecord(node)[name.replaceAll("~1", "/").replaceAll("~0", "~")], root);
}
