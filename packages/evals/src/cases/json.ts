import { addRow, lineError, maxDepth, printsAsWritten, type Row } from "./row.js";

/** Reads objects in a list or one after another. It only finds where each lies; `JSON.parse` reads it. */
export function readJsonRows(text: string): Row[] {
  const rows: Row[] = [];
  const opening = text.search(/\S/);
  const isList = text[opening] === "[";
  const end = isList ? text.trimEnd().length - 1 : text.length;
  let line = 1;
  for (let at = 0; at < end; at++) {
    const character = text.charAt(at);
    if (character === "\n") line++;
    else if (character === "{") {
      const found = readObject(text, at, line);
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

function readObject(text: string, start: number, line: number): { value: unknown; end: number; lineBreaks: number } {
  const token = /["{}[\]\n]|-?\d[\d.eE+-]*/g;
  token.lastIndex = start;
  let json = "";
  let copied = start;
  let depth = 0;
  let lineBreaks = 0;
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found] = match;
    if (found === '"') token.lastIndex = afterString(text, token.lastIndex);
    else if (found === "\n") lineBreaks++;
    else if (found === "{" || found === "[") depth++;
    else if (found === "}" || found === "]") depth--;
    else if (/^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(found) && !printsAsWritten(found)) {
      json += `${text.slice(copied, match.index)}"${found}"`;
      copied = token.lastIndex;
    }
    if (depth > maxDepth) throw lineError(line, `the case is nested more than ${maxDepth} deep.`);
    if (depth > 0) continue;
    return { value: parse(json + text.slice(copied, token.lastIndex), line), end: match.index, lineBreaks };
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
