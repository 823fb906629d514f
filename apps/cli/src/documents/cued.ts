import type { Value } from "./values.js";

export type CuedText = Pick<Value, "key" | "text">;

const maxKeyLength = 80;

/** `@llayer/pii` takes a JSON key as a cue, so a value from any format is put to it as JSON. */
export function cuedJson({ key = "", text }: CuedText): string {
  return `{${JSON.stringify(key.slice(-maxKeyLength))}:${JSON.stringify(text)}}`;
}

/** The same for values that would be judged alike. */
export function identityOf({ key = "", text }: CuedText): string {
  return `${key.slice(-maxKeyLength)}\0${text}`;
}
