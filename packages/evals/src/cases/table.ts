import { CsvError, parse } from "csv-parse/sync";
import { type Cells, findHeader, headerSearchRows, isFilled, isKnown, isNames, namedRows, widthOf } from "./grid.js";
import { lineError, type Row } from "./row.js";

const delimiters = [",", ";", "\t", "|"];
const unclosedQuote = 'a quoted value is not closed properly. Inside quotes, write a quote as "".';

/** Reads CSV or TSV. `usual` is the delimiter where the header shows none. */
export function readTableRows(saved: string, usual: string): Row[] {
  const declared = /^"?sep=(.)"?[,;\t ]*$/im.exec(saved.slice(0, 200).split("\n", 1).join(""))?.[1];
  const text = declared ? saved.replace(/^.*/, "") : saved;
  const delimiter = declared ?? detectDelimiter(text, usual);
  return namedRows(split(text, delimiter), `, or put quotes around a value that holds ${JSON.stringify(delimiter)}`);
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
