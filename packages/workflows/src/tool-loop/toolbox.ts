import type { Tool } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { readSchema, type SchemaReader } from "@llayer/structured";
import type { LoopTool, ToolLoopOptions } from "./options.js";

interface ReadyTool extends LoopTool {
  readonly definition: Tool;
  readonly validate: SchemaReader["validate"];
}

/** A map, so that a model which calls "constructor" finds nothing. */
export type Toolbox = ReadonlyMap<string, ReadyTool>;

const portableName = /^[\w-]{1,64}$/;

export function toolboxOf(tools: ToolLoopOptions["tools"]): Toolbox {
  const entries = Object.entries(tools);
  if (entries.length === 0) throw new TypeError('toolLoop: "tools" must hold at least one tool.');
  return new Map(entries.map(([name, tool]) => [name, prepare(name, tool)]));
}

function prepare(name: string, tool: LoopTool): ReadyTool {
  const owner = `toolLoop: tools.${name}`;
  if (!portableName.test(name)) throw new TypeError(`${owner}: a name must be 1 to 64 letters, digits, "_" or "-".`);
  checkOptions(owner, tool, {
    description: accepts.text,
    parameters: accepts.required(accepts.either(accepts.object, accepts.function)),
    run: accepts.required(accepts.function),
    endsLoop: accepts.boolean,
  });
  try {
    const { jsonSchema: parameters, validate } = readSchema(tool.parameters);
    if ((parameters.type ?? "object") !== "object") throw new TypeError("They must describe an object.");
    const { description } = tool;
    return { ...tool, validate, definition: { name, ...(description && { description }), parameters } };
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new TypeError(`${owner}: "parameters" cannot be used. ${reason}`, { cause });
  }
}
