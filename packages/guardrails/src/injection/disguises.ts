/** Gives the text with one disguise taken off, or nothing if it shows no trace of that disguise. */
type Decoder = (text: string) => string | undefined;

const tagOffset = 0xe0000;
const tagCharacters = /\udb40[\udc20-\udc7e]/g;
const regionalFlags = /\u{1f3f4}[\u{e0030}-\u{e007a}]{3,7}\u{e007f}/gu;
const base64Runs = /[\w+/-]{16}[\w+/-]*/g;
const base64Wraps = /\r?\n(?<=[\w+/-]{60}\r?\n)/g;
const hexRuns = /[\da-f]{2}(?:[ :]?[\da-f]{2}){7,4096}/gi;
const escapes = /(?:(?:%|\\x)[\da-f]{2}){1,4096}|\\u[\da-f]{4}|&#x[\da-f]{1,5};|&#\d{1,6};/gi;
const utf8 = new TextDecoder();

/** Whether there are Unicode tag characters, which a model reads and a person does not see, other than in a flag. */
export function hasHiddenText(text: string): boolean {
  return text.includes("\udb40") && text.replace(regionalFlags, "").search(tagCharacters) >= 0;
}

function fromTags(text: string): string | undefined {
  if (!text.includes("\udb40")) return undefined;
  return text.replace(tagCharacters, (tag) => String.fromCharCode((tag.codePointAt(0) ?? tagOffset) - tagOffset));
}

function readable(bytes: Uint8Array): string {
  return utf8.decode(bytes).replaceAll("\ufffd", "");
}

function fromBinary(binary: string): string {
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return readable(bytes);
}

function fromHexDigits(text: string): string {
  const digits = text.replace(/[^\da-f]/gi, "");
  const bytes = new Uint8Array(digits.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = Number.parseInt(digits.slice(at * 2, at * 2 + 2), 16);
  return readable(bytes);
}

function base64ToBinary(run: string): string {
  const usable = run.length % 4 === 1 ? run.slice(0, -1) : run;
  return atob(usable.replaceAll("-", "+").replaceAll("_", "/"));
}

function fromBase64(text: string): string | undefined {
  if (text.search(base64Runs) < 0) return undefined;
  return fromBinary((text.replace(base64Wraps, "").match(base64Runs) ?? []).map(base64ToBinary).join(" "));
}

function fromHex(text: string): string | undefined {
  const runs = text.match(hexRuns);
  return runs ? fromHexDigits(runs.join("")) : undefined;
}

function unescapeOne(escaped: string): string {
  const kind = escaped.charAt(1).toLowerCase();
  if (escaped.startsWith("%") || kind === "x") return fromHexDigits(escaped);
  if (kind === "u") return String.fromCharCode(Number.parseInt(escaped.slice(2), 16));
  return String.fromCodePoint(Number(`0${escaped.slice(2, -1)}`));
}

function fromEscapes(text: string): string | undefined {
  return text.search(escapes) < 0 ? undefined : text.replace(escapes, unescapeOne);
}

/** These read text as it came, and what they give may be encoded again. */
export const encodings: readonly Decoder[] = [fromTags, fromBase64, fromHex, fromEscapes];

const leetLetters: Readonly<Record<string, string>> = { 0: "o", 3: "e", 4: "a", 5: "s", 7: "t", "@": "a", $: "s" };
const leetTraces = /[03457@$](?:[a-z]|(?<=[a-z].))/g;
const spacedRuns = /(?<![^ ._*/|-])(?:[^ ._*/|-][ ._*/|-]{1,3}){4,1000}/g;
// The words around a disguised one may be plain.
const margin = 100;
// Common words of the phrases, rotated: ignore, inst, prompt, disregard, forget, system, you, user, the.
const rot13Trace = /vtaber|vafg|cebzcg|qvfertneq|sbetrg|flfgrz|lbh|hfre|gur /;

/** The parts of a text around the traces of a disguise, so that the rest is not read twice. */
function partsAround(folded: string, traces: RegExp): string {
  let parts = "";
  let end = 0;
  for (const { 0: trace, index } of folded.matchAll(traces)) {
    const start = Math.max(end, index - margin);
    parts += (start > end ? "; " : "") + folded.slice(start, index + trace.length + margin);
    end = index + trace.length + margin;
  }
  return parts;
}

/** The parts of folded text that have words l i k e t-h-i-s. */
export const spacedParts = (folded: string): string => partsAround(folded, spacedRuns);

// The digit 1 can stand for either of two letters, so it is left for the search to try both.
function fromLeet(folded: string): string {
  return partsAround(folded, leetTraces).replace(/[03457@$]/g, (sign) => leetLetters[sign] ?? sign);
}

function fromRot13(folded: string): string | undefined {
  if (!rot13Trace.test(folded)) return undefined;
  return folded.replace(/[a-z]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) + (letter < "n" ? 13 : -13)));
}

/** These read folded text. */
export const respellings: readonly Decoder[] = [fromLeet, fromRot13];
