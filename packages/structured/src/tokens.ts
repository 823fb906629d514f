export interface Token {
  /** "cut" is a string or comment that never ends. */
  readonly kind: "{" | "}" | "[" | "]" | "," | ":" | "string" | "word" | "cut";
  readonly start: number;
  readonly end: number;
}

const visible = /\S/g;
const wordEnd = /[\s{}[\],:"“/<]/g;
const lineEnd = /[\r\n]/g;
const stringEnds = new Map([
  ['"', /["\\]/g],
  ["'", /['\\]/g],
  ["“", /[”\\]/g],
]);
const escapes = new Map(Object.entries({ b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", "/": "/", "\\": "\\" }));
const escapeSequence = /\\(u[\da-fA-F]{4}|[\s\S])/g;

/** Each pattern is one character, so a search never backtracks. */
function seek(text: string, pattern: RegExp, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex - 1 : text.length;
}

/** The next token of JSON as models write it, past white space and comments. */
export function nextToken(text: string, from: number): Token | undefined {
  let start = seek(text, visible, from);
  while (text[start] === "/" && (text[start + 1] === "/" || text[start + 1] === "*")) {
    const isBlock = text[start + 1] === "*";
    const end = isBlock ? text.indexOf("*/", start + 2) : seek(text, lineEnd, start);
    if (end < 0) return { kind: "cut", start, end: text.length };
    start = seek(text, visible, isBlock ? end + 2 : end);
  }
  const first = text[start];
  if (first === undefined) return undefined;
  if ("{}[],:".includes(first)) return { kind: first as Token["kind"], start, end: start + 1 }; // just checked
  const stringEnd = stringEnds.get(first);
  if (!stringEnd) return { kind: "word", start, end: seek(text, wordEnd, start + 1) };
  let end = seek(text, stringEnd, start + 1);
  while (text[end] === "\\") end = seek(text, stringEnd, end + 2);
  return end < text.length ? { kind: "string", start, end: end + 1 } : { kind: "cut", start, end };
}

/** The text between a string's quotes, decoded. An unknown escape, as in `\d`, keeps its backslash. */
export function decodeString(raw: string): string {
  return raw.replace(escapeSequence, (whole, name: string) => {
    if (name.length === 5) return String.fromCharCode(Number.parseInt(name.slice(1), 16));
    return escapes.get(name) ?? (stringEnds.has(name) || name === "”" ? name : whole);
  });
}

const literal = /^(?:true|false|null|True|False|None|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

/** A value that needs no quotes, in JSON's spelling or Python's. */
export function isLiteral(word: string): boolean {
  return literal.test(word);
}
