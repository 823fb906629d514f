import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/universal";
import { messageOf } from "../run-case.js";
import { type Cells, findHeader, headerSearchRows, isFilled, isKnown, namedRows } from "./grid.js";
import { lineError, type Row } from "./row.js";

interface Sheet {
  readonly name: string;
  readonly records: readonly Cells[];
}

const maxUnpackedMiB = 256;
const maxCells = 20_000_000;
// A noncharacter, which no saved text holds.
const uncalculated = "\ufdd0";
const filledCell = /<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d+)"[^<>/]*>/g;
const errorType = /(<c [^<>]*?\bt=)"e"/g;
const bareFormula = /<c r="(\w+)"(?![^<>]*t="str")[^<>/]*><f\b[^<>]*>(?:[^<>]*<\/f>)?(?:<v ?\/>|<v><\/v>)?<\/c>/g;

/** Reads one sheet of an .xlsx file. Each cell becomes text, as it would in a CSV export. */
export async function readWorkbookRows(bytes: Uint8Array, wanted: string | undefined): Promise<Row[]> {
  const records = chooseSheet(await readSheets(bytes), wanted)?.records ?? [];
  const unknown = records.find(({ cells }) => cells.includes(uncalculated));
  if (unknown)
    throw lineError(unknown.line, "a formula has no saved result. Open the file in a spreadsheet, and save it.");
  return namedRows(records);
}

async function readSheets(bytes: Uint8Array): Promise<Sheet[]> {
  try {
    const sheets = await readWorkbook(new Blob([repacked(bytes)]), { trim: false, parseNumber: numberText });
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      records: data
        .map((row, index) => ({ line: index + 1, cells: row.map(cellText) }))
        .filter(({ cells }) => cells.some(isFilled)),
    }));
  } catch (cause) {
    if (cause instanceof RangeError) throw cause;
    throw new TypeError(`it cannot be read as an .xlsx workbook (${messageOf(cause)}). Save it again.`, { cause });
  }
}

/** The library has no limits, and reads #N/A or a formula with no result as an empty cell. Both are seen to first. */
function repacked(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  let size = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/\.(xml|rels)$/.test(name)) return false;
      size += originalSize;
      if (size <= maxUnpackedMiB * 2 ** 20) return true;
      throw new RangeError(`it unpacks to more than ${maxUnpackedMiB} MiB. Split the file.`);
    },
  });
  let cells = 0;
  for (const [name, part] of Object.entries(parts)) {
    const xml = strFromU8(part);
    cells += areaOf(xml);
    if (cells > maxCells) throw new RangeError(`its sheets span more than ${maxCells} cells. Delete the far ones.`);
    const shown = xml
      .replace(errorType, '$1"str"')
      .replace(bareFormula, `<c r="$1" t="str"><v>${uncalculated}</v></c>`);
    if (shown !== xml) parts[name] = strToU8(shown);
  }
  return zipSync(parts, { level: 0 }) as Uint8Array<ArrayBuffer>; // it allocates the buffer itself
}

function areaOf(xml: string): number {
  let rows = 0;
  let columns = 0;
  for (const [, letters = "", row] of xml.matchAll(filledCell)) {
    const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
    rows = Math.max(rows, Number(row));
    columns = Math.max(columns, column);
  }
  return rows * columns;
}

/** A spreadsheet stores 17 digits and shows 15, so its 0.3 may be saved as 0.30000000000000004. */
function numberText(saved: string): string {
  return /^-?\d+$/.test(saved) ? saved : String(Number(Number(saved).toPrecision(15)));
}

function cellText(cell: unknown): string {
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  if (!(cell instanceof Date)) return String(cell ?? "").replace(/\r\n?/g, "\n");
  const [day = "", time = ""] = new Date(Math.round(cell.getTime() / 1_000) * 1_000).toISOString().split(/[T.]/);
  // A time with no date is stored as a time on day zero.
  if (day < "1900") return time;
  return time === "00:00:00" ? day : `${day} ${time}`;
}

function chooseSheet(sheets: readonly Sheet[], wanted: string | undefined): Sheet | undefined {
  const namesOf = (some: readonly Sheet[]): string => some.map(({ name }) => JSON.stringify(name)).join(", ");
  if (wanted !== undefined) {
    const named = sheets.find(({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase());
    if (!named) throw new TypeError(`it has no sheet "${wanted}". Its sheets are ${namesOf(sheets)}.`);
    return named;
  }
  const headerOf = ({ records }: Sheet): readonly string[] =>
    findHeader(records.slice(0, headerSearchRows))?.cells ?? [];
  const filled = sheets.filter(({ records }) => records.length > 1);
  const likeliest = [
    filled.filter((sheet) => headerOf(sheet).some((cell) => cell.trim().toLowerCase() === "input")),
    filled.filter((sheet) => headerOf(sheet).some(isKnown)),
    filled.filter((sheet) => headerOf(sheet).filter(isFilled).length > 1),
    filled,
  ].find((candidates) => candidates.length > 0);
  if (!likeliest || likeliest.length === 1) return likeliest?.[0];
  throw new TypeError(`the cases could be on any of the sheets ${namesOf(likeliest)}. Name one in the sheet option.`);
}
