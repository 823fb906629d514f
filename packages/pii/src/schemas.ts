// A provider that enforces a schema cannot write <EMAIL_1> where the schema asks for an email address, so it makes one
// up. The caller's own validation sees the restored value, and loses nothing when the provider's is eased.
import type { ChatRequest, JsonSchema } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";

const maxDepth = 64;
const dataKeywords = new Set(["const", "enum", "default", "examples"]);
const mapKeywords = new Set(["properties", "patternProperties", "$defs", "definitions", "dependentSchemas"]);

/** Whether a value could be all or part of a string in a format. Dates and durations hold none. */
const formats: readonly (readonly [name: RegExp, value: RegExp])[] = [
  [/email/, /@/],
  [/^ipv[46]$|hostname/, /^[\da-f]*[.:][\da-f.:]+$/i],
  [/^uuid$/, /^[\da-f-]{36}$/i],
  [/^(ur[il]|iri)/, /^\S+$/],
  [/^(?!.*(?:email|ipv[46]|hostname|uuid|ur[il]|iri|date|time|duration))/, /./],
];

/**
 * Fits a request's output schema and tools to its placeholders: a rule that a hidden value meets and its placeholder
 * does not is dropped, and a hidden value that they quote is replaced by `hide`.
 */
export function withRoomForPlaceholders(
  request: ChatRequest,
  values: ReadonlyMap<string, string>,
  hide: (text: string) => string,
): ChatRequest {
  const { responseFormat, tools } = request;

  function visit(node: unknown, kind: "schema" | "schemas" | "data", depth: number): unknown {
    if (typeof node === "string") return hide(node);
    if (depth >= maxDepth || typeof node !== "object" || node === null) return node;
    const eased = kind === "schema" && isRecord(node) ? withoutObstacles(node, values) : node;
    const kindAt = (key: string): typeof kind => {
      if (kind === "data" || Array.isArray(node)) return kind;
      if (kind === "schemas") return "schema";
      return dataKeywords.has(key) ? "data" : mapKeywords.has(key) ? "schemas" : "schema";
    };
    const entries = Object.entries(eased).map(([key, item]): [string, unknown] => {
      const isSyntax = typeof item === "string" && kind === "schema" && key !== "description" && !dataKeywords.has(key);
      return [key, isSyntax ? item : visit(item, kindAt(key), depth + 1)];
    });
    if (entries.every(([key, item]) => item === Reflect.get(eased, key))) return eased;
    return Array.isArray(node) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
  }

  const fit = (schema: JsonSchema): JsonSchema => visit(schema, "schema", 0) as JsonSchema; // an object stays one
  return {
    ...request,
    ...(responseFormat?.schema && { responseFormat: { ...responseFormat, schema: fit(responseFormat.schema) } }),
    ...(tools && {
      tools: tools.map((tool) => ({
        ...tool,
        ...(tool.description && { description: hide(tool.description) }),
        parameters: fit(tool.parameters),
      })),
    }),
  };
}

function withoutObstacles(schema: Record<string, unknown>, values: ReadonlyMap<string, string>): JsonSchema {
  const { format, pattern, minLength, maxLength, ...rest } = schema;
  if ((format ?? pattern ?? minLength ?? maxLength) === undefined) return schema;
  if (schema.type !== undefined && ![schema.type].flat().includes("string")) return schema;
  const expression = expressionOf(pattern);
  const isInBounds = ({ length }: string): boolean => !(length < Number(minLength) || length > Number(maxLength));
  const isAllowed = (text: string): boolean => isInBounds(text) && (expression?.test(text) ?? true);
  const shapes = typeof format === "string" ? formats.filter(([name]) => name.test(format)) : undefined;
  for (const [placeholder, value] of values) {
    const fitsFormat = shapes?.some(([, shape]) => shape.test(value)) ?? true;
    if (fitsFormat && isAllowed(value) && (shapes || !isAllowed(placeholder))) return rest;
  }
  return schema;
}

function expressionOf(pattern: unknown): RegExp | undefined {
  if (typeof pattern !== "string") return undefined;
  for (const flags of ["u", ""]) {
    try {
      return new RegExp(pattern, flags);
    } catch {
      // Many patterns are valid only without the Unicode flag. One that is not valid at all is the provider's to refuse.
    }
  }
  return undefined;
}
