import { extname } from "node:path";
import { type Completion, classify } from "@llayer/core";
import type { EvalCase } from "@llayer/evals";
import { stringify } from "yaml";
import { messageOf, UsageError } from "../command.js";

export const formatName = "llayer-batch/1";

type Result = PromiseSettledResult<Completion>;

/** How a results file is written: its rows between a head and a tail. */
export interface ResultFormat {
  readonly head?: string;
  row(item: EvalCase, result: Result): string;
  readonly between?: string;
  readonly tail?: string;
}

const maxColumns = 1_000;

/** The format that the extension of `out` names. `source` is the input file's name. */
export function resultFormat(out: string, source: string, items: readonly EvalCase[]): ResultFormat {
  const recordOf = ({ id, input, variables = {} }: EvalCase, result: Result): object => {
    const outcome = result.status === "fulfilled" ? answerOf(result.value) : failureOf(result.reason);
    return { id, ...outcome, input, variables, source, format: formatName };
  };
  const extension = extname(out).slice(1).toLowerCase();
  if (/^(xls[xmb]?|ods|numbers|parquet)$/.test(extension)) {
    throw new UsageError(`--out cannot be a .${extension} file. Give a .csv, which a spreadsheet opens, or .jsonl.`);
  }
  if (extension === "csv" || extension === "tsv") return tableFormat(extension === "csv" ? "," : "\t", source, items);
  if (extension === "yaml" || extension === "yml") {
    // Quoted as YAML 1.1 needs, or older readers would take the reply "no" for false.
    return { row: (item, result) => stringify([recordOf(item, result)], { lineWidth: 0, compat: "yaml-1.1" }) };
  }
  const row: ResultFormat["row"] = (item, result) => JSON.stringify(recordOf(item, result));
  return extension === "json"
    ? { head: "[\n", row, between: ",\n", tail: "\n]\n" }
    : { row, between: "\n", tail: "\n" };
}

function answerOf({ text, toolCalls, finishReason, model, usage, cost }: Completion): object {
  return { ok: true, text, ...(toolCalls.length > 0 && { toolCalls }), finishReason, model, usage, cost };
}

function failureOf(reason: unknown): object {
  return { ok: false, error: { kind: classify(reason).kind, message: messageOf(reason) } };
}

function ownCells(source?: string, result?: Result): Record<string, unknown> {
  const reply = result?.status === "fulfilled" ? result.value : undefined;
  return {
    text: reply?.text,
    ok: reply !== undefined,
    error: result?.status === "rejected" ? messageOf(result.reason) : undefined,
    toolCalls: reply?.toolCalls.length ? reply.toolCalls : undefined,
    finishReason: reply?.finishReason,
    model: reply?.model,
    inputTokens: reply?.usage?.inputTokens,
    outputTokens: reply?.usage?.outputTokens,
    cost: reply?.cost,
    source,
    format: formatName,
  };
}

/** The columns that end a table of results. */
export const ownColumns: readonly string[] = Object.keys(ownCells());

function tableFormat(separator: string, source: string, items: readonly EvalCase[]): ResultFormat {
  const fieldsOf = ({ id, input, expected, variables }: EvalCase): Map<string, unknown> =>
    new Map(Object.entries({ id, input, ...variables, expected }).filter(([, value]) => value !== undefined));
  const fields = new Set<string>();
  for (const item of items) for (const name of fieldsOf(item).keys()) fields.add(name);
  if (fields.size > maxColumns) throw new UsageError(`The items have over ${maxColumns} fields. Give a .jsonl --out.`);

  const line = (cells: readonly unknown[]): string => `${cells.map((cell) => cellOf(cell)).join(separator)}\r\n`;
  const isTaken = (name: string): boolean => ownColumns.some((each) => each.toLowerCase() === name.toLowerCase());
  return {
    // Without the byte order mark, Excel reads UTF-8 as a legacy code page.
    head: `\ufeff${line([...[...fields].map((name) => (isTaken(name) ? `input.${name}` : name)), ...ownColumns])}`,
    row(item, result) {
      const values = fieldsOf(item);
      return line([...[...fields].map((name) => values.get(name)), ...Object.values(ownCells(source, result))]);
    },
  };
}

function cellOf(value: unknown): string {
  if (value === undefined || value === null) return "";
  const text = asSpreadsheetText(typeof value === "string" ? value : JSON.stringify(value));
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A spreadsheet would run a cell that begins like a formula, so it gets a leading apostrophe. */
export function asSpreadsheetText(text: string): string {
  return /^(?:[\t\r]|\s*[=+@＝＋－＠-])/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
}
