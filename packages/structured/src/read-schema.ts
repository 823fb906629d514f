import type { JsonSchema } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import type { Infer } from "./infer.js";
import { readJsonSchema } from "./json-schema.js";
import type { Schema, SchemaIssue, SchemaReader, StandardSchema } from "./schema.js";

/**
 * Gives any supported schema one shape: the JSON Schema for a model, and a function that validates.
 *
 * @example
 * const { jsonSchema, validate } = readSchema(z.object({ city: z.string() }));
 * const result = await validate({ city: 7 }); // { issues: [{ path: ["city"], message }] }
 */
export function readSchema<const S extends Schema>(schema: S): SchemaReader<Infer<S>>;
export function readSchema<Output>(schema: Schema<Output>): SchemaReader<Output>;
export function readSchema(schema: Schema): SchemaReader {
  if (isStandard(schema)) return readStandard(schema["~standard"]);
  if (isRecord(schema) && typeof schema.parse !== "function") return readJsonSchema(schema);
  throw new TypeError('"schema" must be a Standard Schema, such as z.object({ ... }), or a JSON Schema object.');
}

function isStandard(schema: Schema): schema is StandardSchema {
  return typeof schema?.["~standard"]?.validate === "function";
}

function readStandard(standard: StandardSchema["~standard"]): SchemaReader {
  return {
    jsonSchema: inputSchemaOf(standard),
    async validate(value) {
      const result = await standard.validate(value);
      if (!result.issues) return { value: result.value };
      const issues = result.issues.map(({ message, path = [] }): SchemaIssue => {
        const keys = Array.from(path, (step) => (typeof step === "object" ? step.key : step));
        return { message, path: keys.map((key) => (typeof key === "number" ? key : String(key))) };
      });
      return { issues };
    },
  };
}

function inputSchemaOf({ vendor, jsonSchema }: StandardSchema["~standard"]): JsonSchema {
  if (typeof jsonSchema?.input !== "function") {
    throw new TypeError(
      `This ${vendor} "schema" cannot give JSON Schema. Use one that implements Standard JSON Schema ` +
        "(zod 4.2 or later, not zod/mini), or pass a plain JSON Schema.",
    );
  }
  try {
    const { $schema: _dialect, ...rest } = jsonSchema.input({ target: "draft-2020-12" });
    return rest;
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new TypeError(`This ${vendor} "schema" cannot be written as JSON Schema: ${reason}`, { cause });
  }
}
