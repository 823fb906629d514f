import { addRow, knownFields, lineError, type Row } from "./row.js";

/** A row of a table or a sheet that holds something. */
export interface Cells {
  readonly line: number;
  readonly cells: readonly string[];
}

export const headerSearchRows = 20;

/** Names each row's cells after the header. `otherFix` is a second way to mend a value that has no column name. */
export function namedRows(records: readonly Cells[], otherFix = ""): Row[] {
  const header = findHeader(records.slice(0, headerSearchRows));
  if (!header) return [];
  const names = header.cells.map((cell) => cell.trim());
  const repeated = findRepeated(names.filter(Boolean).map((name) => name.toLowerCase()));
  if (repeated) throw lineError(header.line, `the header has "${repeated}" twice. Rename one.`);
  const body = records.slice(records.indexOf(header) + 1);
  // pandas and R save their row numbers in a first column that has no name.
  const indexColumns = body.every(({ cells: [first = ""] }) => /^\s*\d*\s*$/.test(first)) ? 1 : 0;

  const rows: Row[] = [];
  for (const { line, cells } of body) {
    const stray = cells.findIndex((cell, column) => column >= indexColumns && !names[column] && isFilled(cell));
    if (stray >= 0) {
      throw lineError(line, `column ${stray + 1} has a value but no name. Name it on line ${header.line}${otherFix}.`);
    }
    const fields = names.flatMap((name, column) => (name ? [[name, cells[column] ?? ""]] : []));
    addRow(rows, { line, value: Object.fromEntries(fields) });
  }
  return rows;
}

function findRepeated(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name).size);
}

/** The first row, unless it is a title. One known name lower down may be a mere value, so it needs more evidence. */
export function findHeader(records: readonly Cells[]): Cells | undefined {
  const [first] = records;
  if (!first || first.cells.some(isKnown)) return first;
  const certain = records.find((record) => record.cells.filter(isKnown).length > 1);
  if (certain) return certain;
  if (widthOf(first) > 1 && isNames(first)) return first;
  const named = records.find((record) => record.cells.some(isKnown));
  if (named && (widthOf(named) > widthOf(first) || (widthOf(first) === 1 && !isNames(first)))) return named;
  const wider = records.find((record) => widthOf(record) > widthOf(first));
  const isTableBelow =
    wider &&
    wider !== records.at(-1) &&
    records.slice(records.indexOf(wider)).every((record) => record.cells.length > 1);
  return isTableBelow && isNames(wider) ? wider : first;
}

export function isFilled(cell: string): boolean {
  return cell.trim() !== "";
}

export function isKnown(cell: string): boolean {
  return knownFields.includes(cell.trim().toLowerCase());
}

export function isNames({ cells }: Cells): boolean {
  return cells.filter(isFilled).every((cell) => /^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(cell.trim()));
}

export function widthOf({ cells }: Cells): number {
  return cells.filter(isFilled).length;
}
