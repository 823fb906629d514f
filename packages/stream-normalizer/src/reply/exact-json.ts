// A number that would not be written as it was read travels as a string with this prefix: a long id, or minus zero.
const prefix = "\u0000integer:";
const mayBeInexact = /[[:,]\s*(-?\d{16}|-0(\.0+)?[\s,\]}])/;
const inexactShape = /^(-?\d{16,}|-0(\.0+)?)$/;
const longInteger = /^-?\d{16,}$/;
const callObject = /"(?:input|args|arguments)"\s*:\s*\{/;
const literalStart = /["\d-]/g;
const number = /-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const carried = /"\\u0000integer:(-?[1-9]\d{15,}|-0(?:\.0+)?)"/g;

/** `JSON.parse` that keeps such numbers for `stringifyExact`. */
export function parseExact(text: string): unknown {
  return parseCarrying(text, inexactShape);
}

function parseCarrying(text: string, shape: RegExp): unknown {
  const plain: unknown = JSON.parse(text);
  if (!mayBeInexact.test(text)) return plain;
  let guarded = "";
  let copied = 0;
  literalStart.lastIndex = 0;
  for (let found = literalStart.exec(text); found; found = literalStart.exec(text)) {
    const start = found.index;
    const end = found[0] === '"' ? stringEnd(text, start) : numberEnd(text, start);
    literalStart.lastIndex = end;
    const digits = found[0] === '"' ? "" : text.slice(start, end);
    if (!shape.test(digits) || String(Number(digits)) === digits) continue;
    guarded += text.slice(copied, start) + JSON.stringify(prefix + digits);
    copied = end;
  }
  return copied === 0 ? plain : JSON.parse(guarded + text.slice(copied));
}

/** For a decoder: exact only where a tool call's object may hold a long integer. Minus zero stays a number. */
export function parseWithExactCalls(text: string): unknown {
  return mayHoldLongArgument(text) ? parseCarrying(text, longInteger) : JSON.parse(text);
}

function mayHoldLongArgument(text: string): boolean {
  return callObject.test(text) && mayBeInexact.test(text);
}

export function stringifyExact(value: unknown): string {
  const text = JSON.stringify(value);
  if (!text.includes("\\u0000integer:")) return text;
  // After a backslash, the quote is part of some string, and no value begins there.
  return text.replace(carried, (whole, digits: string, at: number) => (text[at - 1] === "\\" ? whole : digits));
}

/** The value of JSON text, or `undefined` where it is not JSON. */
export function parseIfJson(text: string): unknown {
  try {
    return parseExact(text);
  } catch {
    return undefined;
  }
}

function numberEnd(text: string, start: number): number {
  number.lastIndex = start;
  number.test(text);
  return number.lastIndex;
}

function stringEnd(text: string, start: number): number {
  let at = start + 1;
  while (text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at + 1;
}
