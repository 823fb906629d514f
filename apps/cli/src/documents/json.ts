import { bareField, type Field, prose, type Spelling, textOf } from "./field.js";

const controls: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

export const jsonString: Spelling = {
  isQuoted: true,
  escapes: {
    pattern: /\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g,
    read: (found) =>
      found.length > 2
        ? String.fromCharCode(Number.parseInt(found.slice(2), 16))
        : (controls[found.charAt(1)] ?? found.charAt(1)),
  },
  write: (text) => JSON.stringify(text).slice(1, -1),
};

const jsonNumber: Spelling = { quote: (source) => `"${source}"` };

// Comments, trailing commas and Python's NaN are common enough in files named .json.
const token =
  /\s+|["{}[\],:]|true|false|null|NaN|-?Infinity|-?\d[\d.]*(?:[eE][+-]?\d+)?(?=[ \t]*(?:[,\]}\r\n]|\/[/*]|$))|\/\/.*|\/\*[\s\S]*?\*\//y;
const colon = /\s*:/y;
const jsonLine = /^[ \t]*(?:[[{]|"[^"\r\n]*"[ \t]*:).*/gm;

/** The token at an offset, or undefined where the text there is not JSON. */
function tokenAt(text: string, start: number): string | undefined {
  token.lastIndex = start;
  const found = token.exec(text)?.[0];
  if (found !== '"') return found;
  for (let at = start + 1; at < text.length && text[at] !== "\n"; at += text[at] === "\\" ? 2 : 1) {
    if (text[at] === '"') return text.slice(start, at + 1);
  }
  return undefined;
}

/** Whether a text is made of JSON's tokens alone, as one document or as many. */
export function isJsonLike(text: string): boolean {
  for (let at = 0; at < text.length; ) {
    const found = tokenAt(text, at);
    if (found === undefined) return false;
    at += found.length;
  }
  return true;
}

/** The strings, keys, numbers and comments of a text that `isJsonLike`, and that begins at `offset` of its file. */
export function* jsonFields(text: string, offset = 0): Generator<Field> {
  const outer: { key?: string | undefined; outerKey?: string | undefined }[] = [];
  let scope: (typeof outer)[number] = {};
  for (let at = 0, source = tokenAt(text, 0); source !== undefined; source = tokenAt(text, at)) {
    const start = offset + at;
    const [first = ""] = source;
    at += source.length;
    colon.lastIndex = at;
    if (first === "{" || first === "[") {
      outer.push(scope);
      scope = { key: scope.key, outerKey: first === "{" ? scope.key : scope.outerKey };
    } else if (first === "}" || first === "]") scope = outer.pop() ?? {};
    else if (first === "/") yield* bareField(start + 2, source.slice(2, source[1] === "*" ? -2 : undefined), prose);
    else if (/^-?\d/.test(source)) yield { start, source, spelling: jsonNumber, ...scope };
    else if (first === '"' && colon.test(text)) {
      scope.key = textOf({ source, spelling: jsonString });
      yield { start, source, spelling: jsonString, siblings: scope };
    } else if (first === '"') yield { start, source, spelling: jsonString, ...scope };
  }
}

/** Text in which some lines may be JSON: a log, or JSON Lines with a damaged line. */
export function* mixedFields(text: string, offset = 0): Generator<Field> {
  let proseStart = 0;
  for (const { 0: line, index } of text.matchAll(jsonLine)) {
    if (!line.includes('"') || !isJsonLike(line)) continue;
    yield* bareField(offset + proseStart, text.slice(proseStart, index), prose);
    yield* jsonFields(line, offset + index);
    proseStart = index + line.length;
  }
  yield* bareField(offset + proseStart, text.slice(proseStart), prose);
}
