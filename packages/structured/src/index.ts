export type { Infer } from "./infer.js";
export { parseJson } from "./parse-json.js";
export { readSchema } from "./read-schema.js";
export type { Schema, SchemaIssue, SchemaReader, Validation } from "./schema.js";
export { type StructuredCompletion, type StructuredOptions, structured } from "./structured.js";
