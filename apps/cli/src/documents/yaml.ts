import { CST, Lexer } from "yaml";
import { bareField, type Edit, type Field, prose, type Spelling, textOf } from "./field.js";

const lineBreaks = String.raw`(?:(?:\r\n?|\n)[ \t]*)+`;
const named: Readonly<Record<string, string>> = {
  ...{ 0: "\0", a: "\x07", b: "\b", t: "\t", n: "\n", v: "\v", f: "\f", r: "\r", e: "\x1b" },
  ...{ N: "\x85", _: "\xa0", L: "\u2028", P: "\u2029" },
};

/** One line break stands for a space, and each further one for itself. */
function folded(breaks: string): string {
  return breaks.replace(/\r\n?/g, "\n").replace(/[ \t]/g, "").slice(1) || " ";
}

function unescaped(found: string): string {
  if (found[0] !== "\\") return folded(found);
  if (/^\\[\r\n]/.test(found)) return "";
  if (found.length === 2) return named[found.charAt(1)] ?? found.charAt(1);
  return String.fromCodePoint(Math.min(Number.parseInt(found.slice(2), 16), 0x10ffff));
}

const foldedBlock: Spelling = { escapes: { pattern: new RegExp(lineBreaks, "g"), read: folded } };
const literalBlock: Spelling = { escapes: { pattern: /(?:\r\n?|\n)[ \t]*/g, read: () => "\n" } };
const inQuotes = (source: string): string => `'${source.replaceAll("'", "''")}'`;
// A bare [EMAIL] would be a list.
const plain: Spelling = { ...foldedBlock, quote: (source) => (source[0] === "[" ? inQuotes(source) : undefined) };
const plainInFlow: Spelling = {
  ...foldedBlock,
  quote: (source) => (source.includes("[") ? inQuotes(source) : undefined),
};
const singleQuoted: Spelling = {
  isQuoted: true,
  escapes: { pattern: new RegExp(`''|${lineBreaks}`, "g"), read: (found) => (found === "''" ? "'" : folded(found)) },
};
const doubleQuoted: Spelling = {
  isQuoted: true,
  escapes: {
    pattern: new RegExp(
      String.raw`\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|(?:\r\n?|\n)[ \t]*|.)|${lineBreaks}`,
      "g",
    ),
    read: unescaped,
  },
  write: (text) => text.replaceAll('"', '\\"'),
};

const typeTag = /^!!(?:int|float|timestamp|binary)$/;

interface Token {
  readonly type: ReturnType<typeof CST.tokenType>;
  readonly start: number;
  readonly column: number;
  readonly source: string;
}

/** A map or a list that is open. One in brackets has no column. */
interface Scope {
  readonly column?: number;
  key?: string | undefined;
}

/** Tokens alone, with no syntax tree: that takes little memory, and reads a template that is not valid YAML too. */
function* tokensOf(text: string): Generator<Token> {
  let start = 0;
  let lineStart = 0;
  let isScalar = false;
  for (const { length, 0: first } of new Lexer().lex(text.replace(/\r(?!\n)/g, "\n"))) {
    if (!isScalar && (first === CST.SCALAR || first === CST.DOCUMENT || first === CST.FLOW_END) && length === 1) {
      isScalar = first === CST.SCALAR;
      continue;
    }
    const source = text.slice(start, start + length);
    const type = isScalar ? "scalar" : CST.tokenType(source.replace(/^\r$/, "\n"));
    yield { type, start, column: start - lineStart, source };
    isScalar = false;
    start += length;
    if (/[\r\n]/.test(source.slice(-1))) lineStart = start;
  }
}

/** The scalars, keys and comments of YAML. */
export function* yamlFields(text: string): Generator<Field> {
  const scopes: Scope[] = [];
  const colon = /[ \t]*:/y;
  let block: Spelling | undefined;
  let alongside: Edit | undefined;
  const isInFlow = (): boolean => scopes.length > 0 && scopes.at(-1)?.column === undefined;

  function closeBeyond(column: number): void {
    while ((scopes.at(-1)?.column ?? -1) > column) scopes.pop();
  }

  function scalarOf({ start, source, column }: Token, spelling: Spelling): Field {
    colon.lastIndex = start + source.length;
    if (!colon.test(text))
      return { start, source, spelling, alongside, key: scopes.at(-1)?.key, outerKey: scopes.at(-2)?.key };
    closeBeyond(column);
    let scope = scopes.at(-1);
    if (!scope || (!isInFlow() && scope.column !== column)) {
      scope = { column };
      scopes.push(scope);
    }
    scope.key = textOf({ source, spelling });
    return { start, source, spelling, alongside, siblings: scope };
  }

  for (const token of tokensOf(text)) {
    const { type, start, source } = token;
    if (type === "scalar" && block) {
      yield* bareField(start, source, block, scopes.at(-1)?.key);
      block = undefined;
    } else if (type === "scalar") {
      const field = scalarOf(token, isInFlow() ? plainInFlow : plain);
      if (!/^(?:true|false|null|~|)$/i.test(source)) yield field;
    } else if (type === "single-quoted-scalar" || type === "double-quoted-scalar") {
      const isClosed = source.length > 1 && source.endsWith(source.charAt(0));
      yield scalarOf(token, isClosed ? (source[0] === '"' ? doubleQuoted : singleQuoted) : prose);
    } else if (type === "block-scalar-header") block = source[0] === "|" ? literalBlock : foldedBlock;
    else if (type === "flow-map-start" || type === "flow-seq-start") scopes.push({ key: scopes.at(-1)?.key });
    else if (type === "flow-map-end" || type === "flow-seq-end") scopes.pop();
    else if (type === "seq-item-ind") closeBeyond(token.column);
    else if (type === "doc-start") scopes.length = 0;
    else if (type === "comment") yield* bareField(start + 1, source.slice(1), prose);
    else if (type === null || type === "directive-line") yield* bareField(start, source, prose);
    // A mask is no number or date.
    if (type === "tag" && typeTag.test(source)) alongside = { start, end: start + source.length, text: "!!str" };
    else if (type !== "space" && type !== "anchor") alongside = undefined;
  }
}
