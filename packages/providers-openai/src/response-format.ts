import type { JsonSchema, Message } from "@llayer/core";
import { textOf } from "@llayer/core/kit";
import type { CheckedRequest, EncodeContext } from "@llayer/stream-normalizer";
import type { Dialect } from "./dialect.js";
import { strictSchema } from "./strict-schema.js";

export type ResponseFormat =
  | { type: "json_object" }
  | { type: "json_schema"; json_schema: { name: string; schema: JsonSchema; strict?: boolean } };

/** What the host is to enforce, as Chat Completions spells it. */
export function responseFormatOf(
  { responseFormat, tools, toolChoice }: CheckedRequest,
  dialect: Dialect,
  context: EncodeContext,
): ResponseFormat | undefined {
  if (!responseFormat) return undefined;
  const { json } = dialect;
  const { schema, name: given } = responseFormat;
  if (json === "none" || (json === "schema" && !schema)) {
    context.adjust("responseFormat", "the model has no JSON mode, so the prompt asks for JSON");
    return undefined;
  }
  if (dialect.noJsonWithTools && tools?.length && toolChoice !== "none") {
    context.adjust("responseFormat", "the host has no JSON mode beside tools, so the prompt asks for JSON");
    return undefined;
  }
  if (schema && json === "object") context.adjust("responseFormat", "the host takes no schema, so the prompt holds it");
  if (!schema || json === "object") return { type: "json_object" };
  const name = given?.replace(/[^\w-]/g, "_").slice(0, 64) || "response";
  return { type: "json_schema", json_schema: { name, ...(json === "strict" ? strictSchema(schema) : { schema }) } };
}

/** Hosts refuse JSON mode unless the prompt asks for JSON, and a schema that is not sent must be told. */
export function withJsonInstruction(
  request: CheckedRequest,
  format: ResponseFormat | undefined,
  withoutSchema = "Reply with a JSON object.",
): readonly Message[] {
  const { messages, responseFormat } = request;
  if (!responseFormat || format?.type === "json_schema") return messages;
  const { schema } = responseFormat;
  if (format && !schema && messages.some((message) => /json/i.test(textOf(message.content)))) return messages;
  const content = schema ? `Reply with JSON that fits this schema: ${JSON.stringify(schema)}` : withoutSchema;
  const firstTurn = messages.findIndex((message) => message.role !== "system");
  const at = firstTurn < 0 ? messages.length : firstTurn;
  return [...messages.slice(0, at), { role: "system", content }, ...messages.slice(at)];
}
