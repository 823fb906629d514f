import type { OutputUnit, SchemaDraft, Validator } from "@cfworker/json-schema";
import type { JsonSchema } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { maxDepth } from "./limits.js";
import type { SchemaIssue, SchemaReader } from "./schema.js";

const typeNames: readonly unknown[] = ["object", "array", "string", "number", "integer", "boolean", "null"];
/** In a larger value the search stops at the first issue, since the validator passes its lists as arguments. */
const maxNodesForAllIssues = 2_000;

export function readJsonSchema(given: JsonSchema): SchemaReader {
  const source = serialize(given);
  const { $schema: dialect, ...jsonSchema }: JsonSchema = JSON.parse(source);
  let validators: Promise<{ thorough: Validator; quick: Validator }> | undefined;
  return {
    jsonSchema,
    async validate(value) {
      validators ??= import("@cfworker/json-schema").then(({ Validator }) => ({
        // A validator writes on its schema, so each has a copy.
        thorough: new Validator(JSON.parse(source), draftOf(String(dialect)), false),
        quick: new Validator(JSON.parse(source), draftOf(String(dialect)), true),
      }));
      const { thorough, quick } = await validators;
      const tally: Tally = { nodes: 0 };
      const bare = withoutPrototypes(value, 0, tally);
      if (tally.problem) return { issues: [{ path: [], message: tally.problem }] };
      const { valid, errors } = (tally.nodes > maxNodesForAllIssues ? quick : thorough).validate(bare);
      return valid ? { value } : { issues: issuesOf(errors, value) };
    },
  };
}

function serialize(schema: JsonSchema): string {
  if (schema.type !== undefined && ![schema.type].flat().every((name) => typeNames.includes(name))) {
    throw new TypeError(`The "type" of a JSON "schema" must be among ${typeNames.join(", ")}.`);
  }
  // Read as JSON Schema, { name: z.string() } would have no keywords, and so accept anything.
  return JSON.stringify(schema, (key, value: unknown) => {
    if (typeof value === "function" || (isRecord(value) && "~standard" in value && "parse" in value)) {
      throw new TypeError(`A JSON "schema" must be plain data, but "${key}" is not. Is z.object(...) missing?`);
    }
    return value;
  });
}

function draftOf(dialect: string): SchemaDraft {
  if (dialect.includes("draft-04")) return "4";
  if (dialect.includes("draft-06") || dialect.includes("draft-07")) return "7";
  return dialect.includes("2019-09") ? "2019-09" : "2020-12";
}

interface Tally {
  nodes: number;
  problem?: string;
}

const loneSurrogate = /\p{Surrogate}/u;

/** The validator looks for keys with `in`, which would find "constructor" on every object. */
function withoutPrototypes(value: unknown, depth: number, tally: Tally): unknown {
  tally.nodes++;
  if (value === undefined) tally.problem = "Expected a JSON value, but there is none.";
  if (typeof value === "number" && !Number.isFinite(value)) tally.problem = "A number is out of range.";
  if (depth > maxDepth) tally.problem = `The value is nested more than ${maxDepth} levels deep.`;
  if (tally.problem || typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withoutPrototypes(item, depth + 1, tally));
  const copy: Record<string, unknown> = Object.create(null);
  for (const [key, item] of Object.entries(value)) {
    if (loneSurrogate.test(key)) tally.problem = "A key is not valid Unicode.";
    if (item !== undefined) copy[key] = withoutPrototypes(item, depth + 1, tally);
  }
  return copy;
}

/** These only say that something beneath them failed. */
const summaries = new Set(["properties", "items", "prefixItems", "$ref", "allOf", "false"]);

function issuesOf(errors: readonly OutputUnit[], value: unknown): SchemaIssue[] {
  const causes = errors.filter(({ keyword }) => !summaries.has(keyword));
  return (causes.length > 0 ? causes : errors).map(({ error, instanceLocation }) => ({
    message: error,
    path: pathOf(instanceLocation, value),
  }));
}

function pathOf(pointer: string, root: unknown): (string | number)[] {
  let node = root;
  const steps = pointer.split("/").slice(1);
  return steps.map((step) => {
    const key = decodeURI(step).replaceAll("~1", "/").replaceAll("~0", "~");
    const isIndex = Array.isArray(node);
    node = Object(node)[key];
    return isIndex ? Number(key) : key;
  });
}
