import type { JsonSchema, Tool } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import type { EncodeContext } from "../http/provider.js";
import { asList, asRecord } from "../reply/fields.js";
import { enforceableSchema, resolve } from "./schema.js";

const combinators = ["oneOf", "anyOf", "allOf"] as const;
const intoAlternatives = /"\$ref":"#\/(?=(oneOf|anyOf|allOf)\/)/g;
const maxDepth = 16;

/** A tool in a form that Claude takes. `takesStrict` says whether the model and host can enforce its schema. */
export function sendableTool(tool: Tool, takesStrict: boolean, context: EncodeContext): Tool {
  let { parameters } = tool;
  if (combinators.some((keyword) => keyword in parameters) || "$ref" in parameters) {
    context.adjust("tools", "a tool's schema must be one object, so its alternatives are merged and described");
    parameters = asOneObject(parameters);
  }
  if (!tool.strict) return { ...tool, parameters, strict: takesStrict ? tool.strict : undefined };
  const enforced = takesStrict ? enforceableSchema(parameters) : undefined;
  if (!enforced) context.omit("tools.strict", "the model cannot enforce this schema here");
  return { ...tool, parameters: enforced ?? parameters, strict: enforced && true };
}

/** The properties of an object, each with the schemas that it has in some alternative. */
interface Shape {
  readonly properties: Map<string, Set<unknown>>;
  readonly required: readonly unknown[];
}

/** It allows all that `root` allows, so arguments keep their shape. What it cannot say goes in the description. */
function asOneObject(root: JsonSchema): JsonSchema {
  const shapes = new Map<unknown, Shape>();

  function shapeOf(given: unknown, depth: number): Shape {
    const known = shapes.get(given);
    if (known) return known;
    const properties: Shape["properties"] = new Map();
    if (!isRecord(given) || depth > maxDepth) return { properties, required: [] };
    const inner = (nodes: unknown): Shape[] => asList(nodes).map((node) => shapeOf(node, depth + 1));
    shapes.set(given, { properties, required: [] }); // ends a cycle
    const parts = inner([...asList(given.allOf), typeof given.$ref === "string" && resolve(root, given.$ref)]);
    const choices = inner([...asList(given.oneOf), ...asList(given.anyOf)]);
    for (const [name, schema] of Object.entries(asRecord(given.properties))) properties.set(name, new Set([schema]));
    for (const [name, schemas] of [...parts, ...choices].flatMap((shape) => [...shape.properties])) {
      properties.set(name, new Set([...(properties.get(name) ?? []), ...schemas]));
    }
    const inEveryChoice = choices[0]?.required.filter((name) =>
      choices.every(({ required }) => required.includes(name)),
    );
    const required = [...asList(given.required), ...parts.flatMap((part) => part.required), ...(inEveryChoice ?? [])];
    const shape = { properties, required: [...new Set(required)] };
    shapes.set(given, shape);
    return shape;
  }

  const { properties, required } = shapeOf(root, 0);
  const { oneOf, anyOf, allOf, $ref, additionalProperties: _closed, ...rest } = root;
  const rule = `The input must also fit this schema: ${JSON.stringify({ oneOf, anyOf, allOf, $ref })}`;
  const merged = {
    ...rest,
    type: "object",
    description: [root.description, rule].filter(Boolean).join("\n"),
    properties: Object.fromEntries([...properties].map(([name, schemas]) => [name, anyOfThese(schemas)])),
    required,
  };
  if (JSON.stringify(merged).search(intoAlternatives) < 0) return merged;
  // References into the alternatives need them to be somewhere still.
  const $defs = { ...asRecord(root.$defs), alternatives: { oneOf, anyOf, allOf } };
  return JSON.parse(JSON.stringify({ ...merged, $defs }).replace(intoAlternatives, "$&$$defs/alternatives/"));
}

function anyOfThese(schemas: ReadonlySet<unknown>): unknown {
  const distinct = [...new Map([...schemas].map((schema) => [JSON.stringify(schema), schema])).values()];
  return distinct.length === 1 ? distinct[0] : { anyOf: distinct };
}
