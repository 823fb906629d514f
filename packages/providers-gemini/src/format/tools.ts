import type { JsonSchema, Tool } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asList, asRecord } from "@llayer/stream-normalizer";
import { type Fields, isEmpty, noParameters, without } from "@llayer/stream-normalizer/format";
import { asSpelt, inCamelCase } from "./key-case.js";
import { marks } from "./marks.js";

/** Google's older schemas name their types in capitals. */
export function jsonSchemaOf(schema: Fields): JsonSchema {
  const converted = Object.entries(schema).map(([key, value]): [string, unknown] => {
    if (key === "type" && typeof value === "string")
      return [key, schema.nullable ? [value.toLowerCase(), "null"] : value.toLowerCase()];
    if (key === "items" && isRecord(value)) return [key, jsonSchemaOf(value)];
    if (key === "anyOf") return [key, asList(value).map((each) => jsonSchemaOf(asRecord(each)))];
    if (key !== "properties" || !isRecord(value)) return [key, value];
    return [
      key,
      Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, jsonSchemaOf(asRecord(inner))])),
    ];
  });
  return without(Object.fromEntries(converted), ["nullable", "propertyOrdering", "property_ordering"]);
}

/** Tools come in groups. What is left of each, once its functions are out, is a hosted tool or nothing. */
export function readToolGroups(wire: unknown): {
  tools: Tool[];
  groups: unknown[];
  needs: string[];
  snake: string[][];
} {
  const found = { tools: [] as Tool[], groups: [] as unknown[], needs: [] as string[], snake: [] as string[][] };
  for (const [group, given] of (isRecord(wire) ? [wire] : asList(wire)).entries()) {
    const { fields, snake } = inCamelCase(asRecord(given), ["functionDeclarations"]);
    const declared = asList(fields.functionDeclarations).map((each) => readDeclaration(asRecord(each), group));
    const isRead = declared.length > 0 && declared.every((tool) => tool !== undefined);
    const rest = isRead ? without(fields, ["functionDeclarations"]) : fields;
    if (isRead) found.tools.push(...declared);
    found.groups.push(isRecord(given) ? rest : given);
    found.snake.push(snake);
    const hosted = Object.keys(rest).filter(
      (key) => rest[key] !== null && !(Array.isArray(rest[key]) && isEmpty(rest[key])),
    );
    found.needs.push(...hosted.map((key) => `tools[${group}].${key}`));
  }
  return found;
}

function readDeclaration(wire: Fields, group: number): Tool | undefined {
  const { fields, snake } = inCamelCase(wire, ["parametersJsonSchema"]);
  const { name, description, parametersJsonSchema: schema, parameters: older } = fields;
  if (typeof name !== "string") return undefined;
  const isDescribed = typeof description === "string";
  const key = isRecord(schema) ? "parametersJsonSchema" : isRecord(older) ? "parameters" : "";
  return {
    name,
    ...(isDescribed && { description }),
    parameters: isRecord(schema) ? schema : isRecord(older) ? jsonSchemaOf(older) : noParameters,
    ...marks.split(fields, {
      taken: ["name", isDescribed ? "description" : "", key],
      label: "tools",
      spelling: {
        snake,
        group: group || undefined,
        older: key === "parameters" ? [older] : undefined,
        hasNoSchema: key === "" || undefined,
      },
      isSetting: true,
    }),
  };
}

function writeDeclaration(tool: Tool): Fields {
  const { name, description, parameters } = tool;
  const { snake, older, hasNoSchema } = marks.spelling(tool);
  const [given] = asList(older);
  const isAsGiven = isRecord(given) && JSON.stringify(jsonSchemaOf(given)) === JSON.stringify(parameters);
  const schema = isAsGiven
    ? { parameters: given }
    : hasNoSchema && isEmpty(parameters.properties)
      ? {}
      : { parametersJsonSchema: parameters };
  return asSpelt(marks.join(tool, {}, { name, description, ...schema }), snake);
}

export function writeToolGroups(tools: readonly Tool[], kept: unknown, snake: unknown): unknown[] {
  const groups = [...asList(kept)];
  const declared = new Map<number, Fields[]>();
  for (const tool of tools) {
    const group = Number(marks.spelling(tool).group ?? 0);
    declared.set(group, [...(declared.get(group) ?? []), writeDeclaration(tool)]);
  }
  for (const [group, functionDeclarations] of declared)
    groups[group] = { ...asRecord(groups[group]), functionDeclarations };
  return Array.from(groups, (group, at) => (isRecord(group) ? asSpelt(group, asList(snake)[at]) : (group ?? {})));
}
