import type { ChatRequest } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { asString } from "@llayer/stream-normalizer";
import { type Fields, given } from "@llayer/stream-normalizer/format";

type Format = NonNullable<ChatRequest["responseFormat"]>;

/** `described` holds the schema's name, description and strictness, which the two APIs nest differently. */
export function readJsonFormat(type: unknown, { name, description, schema }: Fields): Format | undefined {
  if (type === "json_object") return { type: "json" };
  if (type !== "json_schema") return undefined;
  const whole = isRecord(schema) ? { schema: { ...given({ description }), ...schema } } : undefined;
  return { type: "json", ...given({ name: asString(name) }), ...whole };
}

export function writeJsonSchema({ name = "response", schema }: Format, before: Fields): Fields {
  return { ...before, name, schema };
}

/** The choices that both APIs spell as a word. */
export function readChoiceWord(choice: unknown): "auto" | "none" | "required" | undefined {
  // "any" is Mistral's word.
  if (choice === "any") return "required";
  return choice === "auto" || choice === "none" || choice === "required" ? choice : undefined;
}

/** With no tools, "auto" and "none" ask for nothing. */
export function idleChoices(body: Fields): Readonly<Record<string, readonly unknown[]>> {
  return Array.isArray(body.tools) && body.tools.length > 0 ? {} : { tool_choice: ["auto", "none"] };
}
