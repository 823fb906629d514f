import type { JsonSchema } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";

/** Tools and most native modes need an object at the root, so any other schema is asked for as `{ "value": ... }`. */
export interface Envelope {
  readonly schema: JsonSchema;
  readonly isWrapped: boolean;
}

const ownPointer = /^#(?!\/(?:\$defs|definitions)\/)(?=\/|$)/;

export function envelopeOf(schema: JsonSchema): Envelope {
  if (schema.type === "object" && !schema.anyOf && !schema.oneOf && !schema.allOf) return { schema, isWrapped: false };
  const moved: JsonSchema = JSON.parse(JSON.stringify(schema), (key, value: unknown) =>
    key === "$ref" && typeof value === "string" ? value.replace(ownPointer, "#/properties/value") : value,
  );
  const { $id, $defs, definitions, ...value } = moved;
  const kept = Object.entries({ $id, $defs, definitions }).filter(([, entry]) => entry !== undefined);
  const wrapper = { type: "object", properties: { value }, required: ["value"], additionalProperties: false };
  return { schema: { ...wrapper, ...Object.fromEntries(kept) }, isWrapped: true };
}

export function isEnvelope(value: unknown): value is { value: unknown } {
  return isRecord(value) && Object.hasOwn(value, "value") && Object.keys(value).length === 1;
}
