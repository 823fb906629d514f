import { extname } from "node:path";
import { accepts, checkOptions, decodeText } from "@llayer/core/kit";
import { readJsonRows } from "../cases/json.js";
import type { Row } from "../cases/row.js";
import { toCases } from "../cases/to-cases.js";
import type { EvalCase } from "../run.js";
import { checkSize, readSaved } from "./read-saved.js";

const formats = ["jsonl", "ndjson", "json", "csv", "tsv", "yaml", "yml", "xlsx"] as const;
// YAML's syntax tree takes many times the file's size in memory.
const maxYamlMiB = 4;

export interface LoadCasesOptions {
  /** A legacy code page, such as "windows-1252". Default: UTF-8 or UTF-16, told from the file. */
  readonly encoding?: string;
  /** Default: the file's extension. A .txt file, as spreadsheets save, is "tsv". */
  readonly format?: (typeof formats)[number];
  /** The name of a workbook's sheet. Default: the only one that looks like cases. */
  readonly sheet?: string;
}

/**
 * Reads cases from JSONL, JSON, CSV, TSV, YAML or .xlsx: a path, or a file's bytes with their `format`. A fault is a
 * `TypeError` that names the file and the line.
 *
 * @example
 * const cases = await loadCases("evals/tickets.csv");
 */
export async function loadCases(file: string | Uint8Array, options: LoadCasesOptions = {}): Promise<EvalCase[]> {
  const isPath = typeof file === "string";
  if (isPath ? !accepts.text.test(file) : !(file instanceof Uint8Array)) {
    throw new TypeError("loadCases: the path must be a non-empty string, or give the file's bytes.");
  }
  const formatRule = accepts.oneOf(...formats);
  checkOptions("loadCases", options, {
    encoding: accepts.text,
    format: isPath ? formatRule : accepts.required(formatRule),
    sheet: accepts.text,
  });
  if (!isPath) return toCases(await readRows(file, options));
  const extension = extname(file).slice(1).toLowerCase();
  const format = options.format ?? (extension === "txt" ? "tsv" : formats.find((known) => known === extension));
  if (!format) throw new TypeError(`${file}: save the cases as .jsonl, .json, .csv, .tsv, .yaml or .xlsx.`);
  return readSaved(file, async (bytes) => toCases(await readRows(bytes, { ...options, format })));
}

async function readRows(bytes: Uint8Array, { format, encoding, sheet }: LoadCasesOptions): Promise<Row[]> {
  const isYaml = format === "yaml" || format === "yml";
  checkSize(bytes, isYaml ? maxYamlMiB : undefined);
  // Whatever its name: a workbook is often renamed to .csv, not exported.
  if (isZip(bytes)) return (await import("../cases/workbook.js")).readWorkbookRows(bytes, sheet);
  if (format === "xlsx") {
    throw new TypeError("save the cases as .xlsx with no password, or as CSV. This is another kind of file.");
  }
  if (sheet !== undefined) throw new TypeError("it is not a workbook, so it has no sheets.");
  const text = withoutFence(decode(bytes, encoding));
  if (isYaml) return (await import("../cases/yaml.js")).readYamlRows(text);
  if (format !== "csv" && format !== "tsv") return readJsonRows(text);
  return (await import("../cases/table.js")).readTableRows(text, format === "csv" ? "," : "\t");
}

function isZip(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 4)) === "PK\x03\x04";
}

function decode(bytes: Uint8Array, encoding: string | undefined): string {
  try {
    return decodeText(bytes, encoding);
  } catch (error) {
    if (error instanceof Error && error.message.endsWith("is not UTF-8 text. Save the file as UTF-8.")) {
      error.message += ' Or name its encoding, such as "windows-1252", in the encoding option.';
    }
    throw error;
  }
}

/** Cases copied from a chat often keep their Markdown fence. Its first line stays, blank, so that line numbers hold. */
function withoutFence(text: string): string {
  const trimmed = text.trimEnd();
  return /^\s*```/.test(trimmed) && trimmed.endsWith("\n```") ? trimmed.slice(0, -3).replace(/```.*/, "") : text;
}
