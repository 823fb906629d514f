import { bareField, type Field, type Spelling, textOf } from "./field.js";

/** A row's cells by column. An empty cell has no field. */
export type Row = readonly (Field | undefined)[];

const bareCell: Spelling = {};
const quotedCell: Spelling = {
  isQuoted: true,
  escapes: { pattern: /""/g, read: () => '"' },
  write: (text) => text.replaceAll('"', '""'),
};
const sampleRows = 30;
const settingName =
  /(?:^|[\s_.-]|api|tele)(?:phone|mobile|tel|fax|ssn|passport|card|iban|password|secret|token|key)(?:[ _]?(?:number|no))?:?$/i;

/** The rows that hold something. A quote that is not closed at its cell's end is text, so no fault hides a row. */
function* rowsOf(text: string, separator: string): Generator<Row> {
  const endsCell = (at: number): boolean =>
    at >= text.length || text[at] === "\n" || text[at] === "\r" || text.startsWith(separator, at);

  function pastSpaces(from: number): number {
    let at = from;
    while (text[at] === " " && !endsCell(at)) at++;
    return at;
  }

  function quotedAt(start: number): Field | undefined {
    if (text[start] !== '"') return undefined;
    let closing = text.indexOf('"', start + 1);
    while (closing >= 0 && text[closing + 1] === '"') closing = text.indexOf('"', closing + 2);
    if (closing < 0 || !endsCell(pastSpaces(closing + 1))) return undefined;
    return { start, source: text.slice(start, closing + 1), spelling: quotedCell };
  }

  let row: (Field | undefined)[] = [];
  for (let start = 0; start <= text.length; ) {
    const quoted = quotedAt(pastSpaces(start));
    let end = quoted ? quoted.start + quoted.source.length : start;
    while (!endsCell(end)) end++;
    row.push(quoted ?? bareField(start, text.slice(start, end), bareCell)[0]);
    const isLast = !text.startsWith(separator, end);
    start = end + (isLast ? 1 : separator.length);
    if (!isLast) continue;
    if (row.some(Boolean)) yield row;
    row = [];
  }
}

export interface Layout {
  readonly sample: readonly Row[];
  /** The number of cells that most rows have. */
  readonly width: number;
  /** The first full row in which most cells could be names. */
  readonly header: Row | undefined;
}

export function layoutOf(text: string, separator: string): Layout {
  const sample: Row[] = [];
  for (const row of rowsOf(text, separator)) if (sample.push(row) === sampleRows) break;
  const rowsWith = (width: number): number => sample.filter(({ length }) => length === width).length;
  const [width = 0] = sample.map(({ length }) => length).sort((a, b) => rowsWith(b) - rowsWith(a) || b - a);
  const filled = sample.reduce((most, row) => Math.max(most, row.slice(0, width).filter(Boolean).length), 0);
  const header = sample.find((row) => row.length >= filled && row.filter(nameIn).length * 2 > filled);
  return { sample, width, header };
}

/** A cell's text, where it could name a column. */
export function nameIn(cell: Field | undefined): string | undefined {
  const text = cell && cell.source.length <= 80 ? textOf(cell).trim() : "";
  return /\p{L}/u.test(text) && !/@|\d{5}|:\/\//.test(text) ? text : undefined;
}

/** The cells of a delimited table, each under its column's name. */
export function* tableFields(text: string, separator: string): Generator<Field> {
  const { sample, header = sample[0] ?? [], ...layout } = layoutOf(text, separator);
  // A Markdown row begins and ends with its separator.
  const edge = sample.every((row) => !row[0] && !row.at(-1)) ? 1 : 0;
  const width = layout.width - 2 * edge;
  const names = header.map(nameIn).map((name) => (/^values?$/i.test(name ?? "") ? undefined : name));
  const headerEnd = header.findLast(Boolean)?.start ?? 0;
  const mayBeSettings = width === 2 && !settingName.test(names[1 + edge] ?? "");
  /** In a list of settings, a value's name is to its left and not above it. */
  function keyOf(cell: Field, column: number, row: Row): string | undefined {
    const above = names[column];
    const isBelowHeader = cell.start > headerEnd;
    const left = above === undefined || mayBeSettings ? nameIn(row[column - 1]) : undefined;
    const isLabel = left !== undefined && /^\S+( \S+)?$/.test(left) && (above === undefined || settingName.test(left));
    if (isBelowHeader) return isLabel ? left : above;
    // The first row of such a list looks like a header, unless its value is no word.
    return isLabel && width === 2 && !/^[\p{L} _-]+$/u.test(textOf(cell)) ? left : undefined;
  }
  for (const row of rowsOf(text, separator)) {
    for (const [column, cell] of row.entries()) if (cell) yield { ...cell, key: keyOf(cell, column, row) };
  }
}
