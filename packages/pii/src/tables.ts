import type { Source } from "./finder.js";
import type { Detection } from "./options.js";
import { execAt } from "./patterns/finder.js";

interface Cell {
  readonly start: number;
  readonly end: number;
}

interface Table {
  readonly separator: string;
  /** A Markdown table has an empty one at each edge. */
  readonly columns: readonly string[];
  readonly width: number;
}

const separators = ["\t", "|", ";", ","];
const cellPatterns = new Map(
  separators.map((separator) => [
    separator,
    new RegExp(` *(?:"((?:[^"]|""){0,2000})" *(?![^${separator}])|[^${separator}]*)`, "y"),
  ]),
);
const columnName = /^[\p{L}_#*][\p{L}\p{M}\d _./#*()'’º-]{0,39}$/u;
const separatorOrLineEnd = /[\t|;:\n]|,(?! \w+ \w+ \w)/g;
const longestName = 42;
const fiveWords = /[^\s|;,] (?:[^\s|;,]+ ){3}[^\s|;,]/;
const lead = /^[^\t|;,]{0,200}: /;
const longestHeader = 4000;
const cellLengths = { least: 2, most: 200 };
const guessedFromDigits = new Set(["card", "phone", "national-id"]);

/**
 * What a source finds in a whole text, with each cell of a delimited or Markdown table also read beside its column's
 * name. A stream cannot do this, since the header may be any distance behind.
 */
export function findWithColumns(text: string, source: Source): Detection[] {
  const found = source.find(text, 0);
  const cells = text.includes("\n") ? cellsOf(text) : [];
  if (cells.length === 0) return [...found];

  let named = "";
  const places = cells.map(({ column, start, end }) => {
    named += `\n"${column}": "`;
    const at = named.length;
    named += `${text.slice(start, end)}".`;
    return { at, start, end };
  });
  const inCells: Detection[] = [];
  let index = 0;
  for (const { type, start, end } of source.find(named, 0)) {
    while ((places[index + 1]?.at ?? Number.POSITIVE_INFINITY) <= start) index++;
    const place = places[index];
    if (!place || start < place.at || end - place.at > place.end - place.start) continue;
    inCells.push({ type, start: place.start + start - place.at, end: place.start + end - place.at });
  }

  // A column's name can also speak against a run of digits. With two columns, the cue is often the row's first cell.
  const judged = new Set(cells.filter(({ width }) => width > 2).map(({ start, end }) => `${start} ${end}`));
  const isOverruled = ({ type, start, end }: Detection): boolean =>
    guessedFromDigits.has(type) && judged.has(`${start} ${end}`) && /^\d+$/.test(text.slice(start, end));
  return [...inCells, ...found.filter((span) => !isOverruled(span))];
}

function cellsOf(text: string): (Cell & { column: string; width: number })[] {
  const cells: (Cell & { column: string; width: number })[] = [];
  let table: Table | undefined;
  let hasRows = false;
  for (let index = 0, end = 0; index < text.length; index = end + 1) {
    end = text.indexOf("\n", index);
    if (end < 0) end = text.length;
    if (!table && index > 0 && !mayBeHeader(text, index)) continue;
    const line = text.slice(index, text[end - 1] === "\r" ? end - 1 : end);
    const row = table ? split(line, table.separator) : [];
    if (!table || row.length !== table.columns.length) {
      // A row that does not fit may be part of a cell of several lines, so only a blank line ends a table.
      const next = tableUnder(line);
      if (next || !hasRows || line.trim() === "") [table, hasRows] = [next, false];
      continue;
    }
    hasRows = true;
    for (const [at, { start, end }] of row.entries()) {
      const column = table.columns[at];
      const value = line.slice(start, end);
      if (
        !column ||
        value.length < cellLengths.least ||
        value.length > cellLengths.most ||
        !/[\p{L}\p{N}]/u.test(value)
      )
        continue;
      cells.push({ column, width: table.width, start: index + start, end: index + end });
    }
  }
  return cells;
}

/** Lets prose be passed after its first few words. */
function mayBeHeader(text: string, start: number): boolean {
  const first = execAt(separatorOrLineEnd, text.slice(start, start + longestName), 0)?.[0];
  return first !== undefined && first !== "\n";
}

function tableUnder(line: string): Table | undefined {
  if (line.length > longestHeader) return undefined;
  const header = line.includes(": ") ? line.replace(lead, "") : line;
  const separator = fiveWords.test(header) ? undefined : separators.find((each) => header.includes(each));
  if (!separator || (header.endsWith(".") && separator === ",")) return undefined;
  const columns = split(header, separator).map(({ start, end }) => header.slice(start, end));
  const names = separator === "|" ? columns.filter(Boolean) : columns;
  // Prose has commas too, with a space after each.
  const least = /[,;] /.test(header) ? 3 : 2;
  const isHeader = names.length >= least && names.every((name) => columnName.test(name));
  return isHeader ? { separator, columns, width: names.length } : undefined;
}

/** The cells of a line, without their quotes and padding. */
function split(line: string, separator: string): Cell[] {
  const cells: Cell[] = [];
  const pattern = cellPatterns.get(separator);
  for (let at = 0; pattern && at <= line.length; at = pattern.lastIndex + 1) {
    pattern.lastIndex = at;
    const [written = "", quoted] = pattern.exec(line) ?? [];
    const start = at + written.length - written.trimStart().length + (quoted === undefined ? 0 : 1);
    cells.push({ start, end: start + (quoted ?? written.trim()).length });
  }
  return cells;
}
