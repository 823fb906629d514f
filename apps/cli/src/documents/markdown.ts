import type { Field } from "./field.js";
import { mixedFields } from "./json.js";
import { tableFields } from "./table.js";

const line = /[^\r\n]*(?:\r\n?|\n|$)/g;
const isRule = (row: string): boolean => /^[ \t|:-]+[\r\n]*$/.test(row) && row.includes("-") && row.includes("|");

/** Running text, in which each Markdown table is read by its cells. The text begins at `offset` of its file. */
export function* textFields(text: string, offset: number): Generator<Field> {
  let proseStart = 0;
  for (const { start, end } of tablesIn(text)) {
    yield* mixedFields(text.slice(proseStart, start), offset + proseStart);
    for (const cell of tableFields(text.slice(start, end), "|")) yield { ...cell, start: offset + start + cell.start };
    proseStart = end;
  }
  yield* mixedFields(text.slice(proseStart), offset + proseStart);
}

/** A table is a run of lines with bars, from the one above a rule of dashes. */
function* tablesIn(text: string): Generator<{ start: number; end: number }> {
  let above: number | undefined;
  let start: number | undefined;
  // The last match is empty, which ends a table at the text's end.
  for (const { 0: row, index } of text.matchAll(line)) {
    if (row.includes("|")) {
      if (isRule(row)) start ??= above;
      above = index;
      continue;
    }
    if (start !== undefined) yield { start, end: index };
    [above, start] = [undefined, undefined];
  }
}
