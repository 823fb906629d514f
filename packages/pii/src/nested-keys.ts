import { namesSecret } from "./patterns/credentials.js";
import { cueBefore } from "./patterns/cues.js";

const wholeValue =
  /^(?:value|number|num|no|nr|n[uú]m[eé]ro|nummer|raw|full|formatted|primary|secondary|current|old|new)$/;
const namePart = /^(?:first|last|middle|given|family|full)$/;
const addressPart = /^(?:line ?[12]?|lines|street|full|formatted|value)$/;

/**
 * What a key that says little means in its object: "number" under "passport" is a passport's. Both are in lower-case
 * words. An outer key never speaks against a type, since the "value" of an "item" may be anything.
 */
export function joinedKey(outer: string, key: string): string | undefined {
  if (/\bnames?$/.test(outer) && namePart.test(key)) return `${key} name`;
  if (/\baddress(?:es)?$/.test(outer) && addressPart.test(key)) return outer.replace(/es$/, "");
  if (!wholeValue.test(key)) return undefined;
  const label = `${outer}: `;
  const cue = cueBefore(label, label.length);
  return namesSecret(label) || (cue?.isLabel && cue.type !== "other" && cue.type !== "id") ? outer : undefined;
}
