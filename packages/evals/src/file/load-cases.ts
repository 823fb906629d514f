import { extname } from "node:path";
import { accepts, checkOptions } from "@llayer/core/kit";
import { readJsonRows } from "../cases/json.js";
import type { Row } from "../cases/row.js";
import { toCases } from "../cases/to-cases.js";
import type { EvalCase } from "../run.js";
import { readText } from "./read-text.js";

const formats = ["jsonl", "ndjson", "json", "csv", "tsv", "yaml", "yml"] as const;

export interface LoadCasesOptions {
  /** A legacy code page, such as "windows-1252". Default: UTF-8 or UTF-16, told from the file. */
  readonly encoding?: string;
  /** Default: the file's extension. A .txt file, as spreadsheets save, is "tsv". */
  readonly format?: (typeof formats)[number];
}

/**
 * Reads cases from JSONL, JSON, CSV, TSV or YAML. A fault is a `TypeError` that names the file and the line.
 *
 * @example
 * const cases = await loadCases("evals/tickets.csv");
 */
export async function loadCases(path: string, options: LoadCasesOptions = {}): Promise<EvalCase[]> {
  if (!accepts.text.test(path)) throw new TypeError("loadCases: the path must be a non-empty string.");
  checkOptions("loadCases", options, { encoding: accepts.text, format: accepts.oneOf(...formats) });
  const extension = extname(path).slice(1).toLowerCase();
  const format = options.format ?? (extension === "txt" ? "tsv" : formats.find((known) => known === extension));
  if (!format) throw new TypeError(`${path}: save the cases as .jsonl, .json, .csv, .tsv or .yaml.`);
  // YAML's syntax tree takes many times the file's size in memory.
  const maxMiB = format === "yaml" || format === "yml" ? 4 : 64;
  try {
    return await readText(path, { maxMiB, encoding: options.encoding }, async (text) =>
      toCases(await readRows(withoutFence(text), format)),
    );
  } catch (error) {
    if (error instanceof Error && error.message.endsWith("is not UTF-8 text. Save the file as UTF-8.")) {
      error.message += ' Or name its encoding, such as "windows-1252", in the encoding option.';
    }
    throw error;
  }
}

async function readRows(text: string, format: (typeof formats)[number]): Promise<Row[]> {
  if (format === "yaml" || format === "yml") return (await import("../cases/yaml.js")).readYamlRows(text);
  if (format !== "csv" && format !== "tsv") return readJsonRows(text);
  return (await import("../cases/table.js")).readTableRows(text, format === "csv" ? "," : "\t");
}

/** Cases copied from a chat often keep their Markdown fence. Its first line stays, blank, so that line numbers hold. */
function withoutFence(text: string): string {
  const trimmed = text.trimEnd();
  return /^\s*```/.test(trimmed) && trimmed.endsWith("\n```") ? trimmed.slice(0, -3).replace(/```.*/, "") : text;
}
