import { LlmError } from "@llayer/core";

/** The type of text that only looks like a placeholder. */
export const literal = "literal";

export function labelOf(type: string): string {
  return type.toUpperCase().replaceAll("-", "_");
}

export function maskOf(type: string): string {
  return `[${labelOf(type)}]`;
}

export function blocked(where: "request" | "reply" | "text", types: Iterable<string>): LlmError {
  return new LlmError("blocked", `pii: the ${where} holds personal data (${[...types].join(", ")}).`, { code: "pii" });
}

/** The first 64 bits of each value's HMAC-SHA-256, in hex. */
export async function hashValues(secret: string, values: Iterable<string>): Promise<Map<string, string>> {
  const encoder = new TextEncoder();
  const algorithm = { name: "HMAC", hash: "SHA-256" };
  const key = await crypto.subtle.importKey("raw", encoder.encode(secret), algorithm, false, ["sign"]);
  const hashes = new Map<string, string>();
  for (const value of new Set(values)) {
    const digest = new DataView(await crypto.subtle.sign("HMAC", key, encoder.encode(value)));
    hashes.set(value, digest.getBigUint64(0).toString(16).padStart(16, "0"));
  }
  return hashes;
}

/** The placeholders of one request, numbered by first appearance, so that a longer history keeps its numbers. */
interface Placeholders {
  /** Values by placeholder. */
  readonly values: ReadonlyMap<string, string>;
  placeholderFor(value: string, type: string): string;
  /** Keeps a placeholder from ever being given out. False if it already has been. */
  reserve(placeholder: string): boolean;
}

/** Where numbering goes on from. */
export interface Numbering {
  /** The values, by placeholder, that have already been given one. */
  readonly values: ReadonlyMap<string, string>;
  /** New placeholders have numbers above this. Default: 0. */
  readonly lastNumber?: number;
}

export function placeholders(earlier?: Numbering): Placeholders {
  const values = new Map(earlier?.values);
  const byValue = new Map(Array.from(values, ([placeholder, value]) => [value, placeholder]));
  const lastNumbers = new Map<string, number>();
  const reserved = new Set<string>();
  return {
    values,
    reserve(placeholder) {
      reserved.add(placeholder);
      return !values.has(placeholder);
    },
    placeholderFor(value, type) {
      let placeholder = byValue.get(value);
      if (placeholder) return placeholder;
      const label = labelOf(type);
      let number = lastNumbers.get(label) ?? earlier?.lastNumber ?? 0;
      do placeholder = `<${label}_${++number}>`;
      while (reserved.has(placeholder) || values.has(placeholder));
      lastNumbers.set(label, number);
      byValue.set(value, placeholder);
      values.set(placeholder, value);
      return placeholder;
    },
  };
}
