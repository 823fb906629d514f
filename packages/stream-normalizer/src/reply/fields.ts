import { isRecord } from "@llayer/core/kit";

// Readers for unchecked JSON. A field of the wrong type reads as absent, so a decoder needs no casts.

const noFields: Readonly<Record<string, unknown>> = Object.freeze({});

export function asRecord(value: unknown): Readonly<Record<string, unknown>> {
  return isRecord(value) ? value : noFields;
}

export function asList(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

export function asString(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

export function asNumber(value: unknown): number | undefined {
  return typeof value === "number" ? value : undefined;
}

/** Whether `text` is the JSON of an object, as tool arguments must be. */
export function isJsonObject(text: string): boolean {
  try {
    return isRecord(JSON.parse(text));
  } catch {
    return false;
  }
}
