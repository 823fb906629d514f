import type { Message, Part } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { z } from "zod";

/** Not copied, so that every key of a schema or of a call's arguments survives. */
export const jsonObject = z.custom<Record<string, unknown>>(isRecord, "expected an object");

export const webUrl = z.string().regex(/^https?:\/\//i, "expected an http or https URL");

/** A field that is accepted only when it is absent or null. */
export function unsupported(reason: string): z.ZodOptional<z.ZodNull> {
  return z.null({ error: reason }).optional();
}

/** A field that was not given stays absent, so that `defaults` can fill it and cache keys agree. */
export function given<T extends object>(fields: T): { [Name in keyof T]?: NonNullable<T[Name]> } {
  // The filter is what the type says.
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value != null)) as ReturnType<typeof given<T>>;
}

/** Plain text is a string, however the client wrote it. */
export function contentOf(parts: readonly Part[]): Message["content"] {
  const [only] = parts;
  if (!only) return "";
  return parts.length === 1 && only.type === "text" && !only.cache && !only.opaque ? only.text : parts;
}
