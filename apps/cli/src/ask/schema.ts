import type { Layer } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { type StructuredCompletion, structured } from "@llayer/structured";
import { messageOf } from "../command.js";
import { type InputOptions, readJson } from "../inputs.js";

/** The layer that holds a reply to the JSON Schema in a file. */
export async function schemaLayer(path: string, options: InputOptions): Promise<Layer<StructuredCompletion<unknown>>> {
  const schema = await readJson(path, options);
  try {
    if (!isRecord(schema)) throw new TypeError("it must be an object.");
    return structured(schema);
  } catch (error) {
    throw new Error(`${path} is not a JSON Schema: ${messageOf(error)}`, { cause: error });
  }
}
