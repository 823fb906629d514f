import type { JsonSchema } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";

// OpenAI's own limits on a strict schema.
const maxDepth = 10;
const maxProperties = 5_000;
const maxEnumValues = 1_000;
/** Ours: it bounds the work on a schema that shares or repeats its branches. */
const maxNodes = 20_000;

const keptKeywords = new Set([
  ...["type", "title", "description", "enum", "const", "required", "additionalProperties", "$ref"],
  ...["pattern", "format", "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
  ...["minItems", "maxItems"],
]);
/** Strict mode refuses them, and they do not change which values are valid. */
const annotations = new Set(["$schema", "$comment", "default", "examples", "deprecated", "readOnly", "writeOnly"]);
const formats = new Set(["date-time", "time", "date", "duration", "email", "hostname", "ipv4", "ipv6", "uuid"]);

interface Counts {
  nodes: number;
  properties: number;
  enumValues: number;
}

/**
 * Strict mode where closing the schema's objects is all that it takes. Otherwise the schema goes as it is, without
 * strict mode: making an optional field nullable would give the caller nulls that their schema forbids.
 */
export function strictSchema(schema: JsonSchema): { schema: JsonSchema; strict: boolean } {
  const canBeRoot = schema.type === "object" && schema.anyOf === undefined;
  const closed = canBeRoot ? close(schema, 0, { nodes: 0, properties: 0, enumValues: 0 }) : undefined;
  return { schema: closed ?? schema, strict: closed !== undefined };
}

/** Undefined where strict mode cannot say the same thing. */
function close(node: unknown, depth: number, counts: Counts): JsonSchema | undefined {
  if (!isRecord(node) || depth > maxDepth || !isWithinLimits(node, counts) || !isExpressible(node)) return undefined;
  const closed: Record<string, unknown> = {};
  for (const [keyword, value] of Object.entries(node)) {
    if (value === undefined || annotations.has(keyword)) continue;
    const kept = keptKeywords.has(keyword) ? value : closeChildren(keyword, value, depth + 1, counts);
    if (kept === undefined) return undefined;
    closed[keyword] = kept;
  }
  if (closed.$ref !== undefined && Object.keys(closed).length > 1) return undefined;
  return hasType(node, "object") ? { properties: {}, required: [], ...closed, additionalProperties: false } : closed;
}

function closeChildren(keyword: string, value: unknown, depth: number, counts: Counts): unknown {
  if (keyword === "items") return close(value, depth, counts);
  if (keyword === "anyOf" && Array.isArray(value)) return closeEach(value, depth, counts);
  if (!["properties", "$defs", "definitions"].includes(keyword) || !isRecord(value)) return undefined;
  const children = closeEach(Object.values(value), depth, counts);
  // Unlike assignment, fromEntries keeps "__proto__" as a key.
  return children && Object.fromEntries(Object.keys(value).map((name, at) => [name, children[at]]));
}

function closeEach(nodes: readonly unknown[], depth: number, counts: Counts): JsonSchema[] | undefined {
  const children: JsonSchema[] = [];
  for (const node of nodes) {
    const child = close(node, depth, counts);
    if (!child) return undefined;
    children.push(child);
  }
  return children;
}

function isWithinLimits(node: JsonSchema, counts: Counts): boolean {
  if (isRecord(node.properties)) counts.properties += Object.keys(node.properties).length;
  if (Array.isArray(node.enum)) counts.enumValues += node.enum.length;
  return ++counts.nodes <= maxNodes && counts.properties <= maxProperties && counts.enumValues <= maxEnumValues;
}

function isExpressible(node: JsonSchema): boolean {
  const { type, anyOf, $ref, format, pattern } = node;
  if (type === undefined && anyOf === undefined && $ref === undefined) return false;
  if ($ref !== undefined && !/^#(\/(\$defs|definitions)\/[^/]+)?$/.test(String($ref))) return false;
  if (format !== undefined && !formats.has(String(format))) return false;
  if (typeof pattern === "string" && /\(\?<?[=!]/.test(pattern)) return false;
  if (hasType(node, "array") && node.items === undefined) return false;
  return hasType(node, "object") ? anyOf === undefined && canBeClosed(node) : node.properties === undefined;
}

function canBeClosed({ properties, required, additionalProperties }: JsonSchema): boolean {
  const names = isRecord(properties) ? Object.keys(properties) : [];
  // An open object that names no properties is free-form: closed, it could only be empty.
  if (additionalProperties === undefined ? names.length === 0 : additionalProperties !== false) return false;
  const needed = new Set(Array.isArray(required) ? required : []);
  return needed.size === names.length && names.every((name) => needed.has(name));
}

function hasType({ type }: JsonSchema, name: string): boolean {
  return type === name || (Array.isArray(type) && type.includes(name));
}
