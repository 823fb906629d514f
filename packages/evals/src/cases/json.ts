import { addRow, lineError, maxDepth, printsAsWritten, type Row, wrappedListName } from "./row.js";

interface Found {
  readonly value: unknown;
  readonly end: number;
  readonly lineBreaks: number;
  /** The source of each list among its fields. */
  readonly lists: ReadonlyMap<unknown, { readonly line: number; readonly text: string }>;
}

/** Reads objects in a list, wrapped or not, or one after another. It finds where each lies; `JSON.parse` reads it. */
export function readJsonRows(text: string, firstLine = 1): Row[] {
  const rows: Row[] = [];
  const opening = text.search(/\S/);
  const isList = text[opening] === "[";
  const end = isList ? text.trimEnd().length - 1 : text.length;
  let line = firstLine;
  for (let at = 0; at < end; at++) {
    const character = text.charAt(at);
    if (character === "\n") line++;
    else if (character === "{") {
      const found = readObject(text, at, line);
      const isAlone = at === opening && found.end === text.trimEnd().length - 1;
      const wrapped = isAlone ? found.lists.get(wrappedListName(found.value)) : undefined;
      if (wrapped) return readJsonRows(wrapped.text, wrapped.line);
      addRow(rows, { line, value: found.value });
      at = found.end;
      line += found.lineBreaks;
    } else if (!/[\s,]/.test(character) && !(isList && at === opening)) {
      throw lineError(line, 'a case must be a JSON object, such as {"input": "Hi", "expected": "Hello"}.');
    }
  }
  if (isList && text[end] !== "]") throw lineError(line, 'the list does not end with "]". Is the file cut short?');
  return rows;
}

function readObject(text: string, start: number, line: number): Found {
  const token = /["{}[\]\n]|-?\d[\d.eE+-]*/g;
  token.lastIndex = start;
  let json = "";
  let copied = start;
  let depth = 0;
  let lineBreaks = 0;
  const lists = new Map<unknown, { line: number; text: string }>();
  let key = "";
  let list = { start, line };
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found] = match;
    if (depth === 1 && found === "[") list = { start: match.index, line: line + lineBreaks };
    if (depth === 2 && found === "]")
      lists.set(key, { line: list.line, text: text.slice(list.start, token.lastIndex) });
    if (found === '"') {
      token.lastIndex = afterString(text, token.lastIndex);
      if (depth === 1) key = text.slice(match.index + 1, token.lastIndex - 1);
    } else if (found === "\n") lineBreaks++;
    else if (found === "{" || found === "[") depth++;
    else if (found === "}" || found === "]") depth--;
    else if (/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(found) && !printsAsWritten(found)) {
      json += `${text.slice(copied, match.index)}"${found}"`;
      copied = token.lastIndex;
    }
    if (depth > maxDepth) throw lineError(line, `the case is nested more than ${maxDepth} deep.`);
    if (depth > 0) continue;
    return { value: parse(json + text.slice(copied, token.lastIndex), line), end: match.index, lineBreaks, lists };
  }
  throw lineError(line, "the case that starts here is never closed. Check its quotes and braces.");
}

function afterString(text: string, start: number): number {
  let at = start;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at + 1;
}

function parse(json: string, line: number): unknown {
  try {
    return JSON.parse(json);
  } catch {
    // The engine's message quotes the text.
    throw lineError(line, "the case that starts here is not valid JSON. Check its quotes, commas and backslashes.");
  }
}
