import { CsvError, parse } from "csv-parse/sync";
import { addRow, knownFields, lineError, type Row } from "./row.js";

interface Cells {
  readonly line: number;
  readonly cells: readonly string[];
}

const delimiters = [",", ";", "\t", "|"];
const headerSearchRows = 20;
const unclosedQuote = 'a quoted value is not closed properly. Inside quotes, write a quote as "".';

/** Reads CSV or TSV. `usual` is the delimiter where the header shows none. */
export function readTableRows(saved: string, usual: string): Row[] {
  const declared = /^"?sep=(.)"?[,;\t ]*$/im.exec(saved.slice(0, 200).split("\n", 1).join(""))?.[1];
  const text = declared ? saved.replace(/^.*/, "") : saved;
  const delimiter = declared ?? detectDelimiter(text, usual);
  const records = split(text, delimiter);
  const header = findHeader(records.slice(0, headerSearchRows));
  if (!header) return [];
  const names = header.cells.map((cell) => cell.trim());
  const repeated = findRepeated(names.filter(Boolean).map((name) => name.toLowerCase()));
  if (repeated) throw lineError(header.line, `the header has "${repeated}" twice. Rename one.`);

  const rows: Row[] = [];
  for (const { line, cells } of records.slice(records.indexOf(header) + 1)) {
    const stray = cells.findIndex((cell, column) => !names[column] && isFilled(cell));
    if (stray >= 0) {
      const fix = `Name it on line ${header.line}, or put quotes around a value that holds ${JSON.stringify(delimiter)}.`;
      throw lineError(line, `column ${stray + 1} has a value but no name. ${fix}`);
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

/** The delimiter that shows the most known names, or else the widest header. */
function detectDelimiter(text: string, usual: string): string {
  let best = { delimiter: usual, merit: 0 };
  for (const delimiter of new Set([usual, ...delimiters])) {
    const records = split(text, delimiter, headerSearchRows);
    const header = findHeader(records);
    if (!header) continue;
    // Where a wrong delimiter merely splits some row's prose, that row is not the first, and names nothing known.
    const isPlausible = header === records[0] || isNames(header);
    const merit = 1_000 * header.cells.filter(isKnown).length + (isPlausible ? widthOf(header) : 0);
    if (merit > best.merit) best = { delimiter, merit };
  }
  return best.delimiter;
}

/** The first row, unless it is a title. One known name lower down may be a mere value, so it needs more evidence. */
function findHeader(records: readonly Cells[]): Cells | undefined {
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

/** The rows that hold something. Given `sampleRows`, it reads only so many and forgives faults. */
function split(text: string, delimiter: string, sampleRows?: number): Cells[] {
  const records: Cells[] = [];
  let line = 1;
  let textLines: string[] | undefined;
  try {
    parse(sampleRows ? text.slice(0, 1 << 20) : text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      // A quote inside a bare value, such as 5" or JSON in a TSV, is text.
      relax_quotes: true,
      ltrim: delimiter !== "\t",
      on_record(cells, { lines }) {
        if (lines > line && !sampleRows) {
          textLines ??= text.split("\n");
          if (hasRunawayQuote(cells, textLines.slice(line - 1, lines).join("\n"))) throw lineError(line, unclosedQuote);
        }
        if (cells.some(isFilled)) records.push({ line, cells });
        line = lines + 1;
        if (records.length === sampleRows) throw new RangeError("The sample is complete.");
        return null;
      },
    });
  } catch (error) {
    if (sampleRows) return records;
    if (!(error instanceof CsvError)) throw error;
    throw lineError(line, unclosedQuote);
  }
  return records;
}

/** Lenient parsing lets a stray opening quote swallow the rows down to the next quote, and leaves it in the value. */
function hasRunawayQuote(cells: readonly string[], source: string): boolean {
  return cells.some(
    (cell) => cell.startsWith('"') && cell.includes("\n") && !source.includes(cell.replaceAll('"', '""')),
  );
}

function isFilled(cell: string): boolean {
  return cell.trim() !== "";
}

function isKnown(cell: string): boolean {
  return knownFields.includes(cell.trim().toLowerCase());
}

function isNames({ cells }: Cells): boolean {
  return cells.filter(isFilled).every((cell) => /^[\p{L}_][\p{L}\p{N}_.-]*$/u.test(cell.trim()));
}

function widthOf({ cells }: Cells): number {
  return cells.filter(isFilled).length;
}
