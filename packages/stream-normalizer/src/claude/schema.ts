import type { JsonSchema } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asRecord } from "../reply/fields.js";

const maxDepth = 64;
const formats = ["date-time", "time", "date", "duration", "email", "hostname", "uri", "ipv4", "ipv6", "uuid"];
const keptKeywords = new Set(["type", "title", "description", "enum", "const", "required", "$ref"]);
const droppedKeywords = new Set(["$schema", "$id", "$comment", "additionalProperties"]);
const schemaMaps = new Set(["properties", "$defs", "definitions"]);
const schemaLists = new Set(["anyOf", "oneOf", "allOf"]);
const shapeKeywords = ["type", "enum", "const", "$ref", ...schemaLists];

/**
 * Rewrites a schema into the subset that Claude enforces; other constraints move into descriptions. Undefined where the
 * subset would forbid valid answers or cannot say the same: maps, tuples, untyped values and recursion.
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
    return result;
  }

  const rewritten = rewrite(root, 0);
  return isEnforceable ? rewritten : undefined;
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

function resolve(root: JsonSchema, pointer: string): unknown {
  const names = pointer.split("/").slice(1);
  return names.reduce<unknown>((node, name) => asRecord(node)[name.replaceAll("~1", "/").replaceAll("~0", "~")], root);
}
