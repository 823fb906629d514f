import { extname } from "node:path";
import { isRecord } from "@llayer/core/kit";
import type { EvalCase } from "@llayer/evals";
import { loadCases } from "@llayer/evals/file";
import { choice, messageOf } from "../command.js";
import { checkEncoding, decodeInput, inputFlags, inputHelp, isZip, nameOf, readBytes } from "../inputs.js";
import { oneLine } from "../terminal.js";
import type { Template } from "./template.js";

const formats = ["jsonl", "json", "csv", "tsv", "yaml", "xlsx", "lines"] as const;
type Format = (typeof formats)[number];

const aliases: Readonly<Record<string, Format>> = { ndjson: "jsonl", yml: "yaml" };
const maxLines = 100_000;
const headerSearchLines = 20;

const ownFlags = {
  format: { type: "string" },
  sheet: { type: "string" },
  "allow-identical": { type: "boolean" },
} as const;

/** What `batch`, `eval` and `bench` share. */
export const caseFlags: typeof ownFlags & typeof inputFlags = { ...ownFlags, ...inputFlags };

export const caseHelp: string = `  --format NAME       One of ${formats.join(", ")}. Default: from the extension, or else the content.
  --sheet NAME        A workbook's sheet, where several could hold the rows.
  --allow-identical   Run a prompt that reads no field, and so sends the same text for every row.
${inputHelp}`;

interface CaseValues {
  readonly format?: string | undefined;
  readonly sheet?: string | undefined;
  readonly encoding?: string | undefined;
}

/** The rows of a file, or of stdin for "-". The prompts help to tell a table from plain lines. */
export async function readCases(
  path: string,
  { format: named, sheet, encoding }: CaseValues,
  templates: readonly Template[],
  signal: AbortSignal,
): Promise<EvalCase[]> {
  checkEncoding(encoding);
  const extension = extname(path).slice(1).toLowerCase();
  let format =
    named === undefined
      ? formats.find((each) => each === (aliases[extension] ?? extension))
      : choice("format", aliases[named] ?? named, formats);
  const bytes = await readBytes(path, { signal });
  if (!format && (isZip(bytes) || extension === "xls")) format = "xlsx";
  if (!format || format === "lines") {
    const text = decodeInput(path, bytes, encoding);
    format ??= await formatOf(path, text, templates);
    if (format === "lines") return linesOf(path, text);
  }
  try {
    const cases = await loadCases(bytes, { format, encoding, sheet });
    const wrapped = await wrappedRows(cases, templates);
    return wrapped ? await loadCases(Buffer.from(JSON.stringify(wrapped)), { format: "json" }) : cases;
  } catch (cause) {
    throw new Error(`${nameOf(path)}: ${messageOf(cause)}`, { cause });
  }
}

/** `{ "data": [...] }` may be one row with a list in it. It is a list of rows where no prompt can take it as one. */
async function wrappedRows(cases: readonly EvalCase[], templates: readonly Template[]): Promise<unknown[] | undefined> {
  const [only] = cases;
  if (!only?.variables || only.input !== undefined || cases.length > 1 || templates.length === 0) return undefined;
  const [list, another] = Object.entries(only.variables).filter(
    (entry): entry is [string, unknown[]] => Array.isArray(entry[1]) && entry[1].length > 0 && entry[1].every(isRecord),
  );
  if (!list || another) return undefined;
  const [name, rows] = list;
  const isNamed = templates.some(({ tags }) => tags.some((tag) => tag.toLowerCase().includes(name.toLowerCase())));
  return isNamed || (await takers(templates, { id: only.id, ...only.variables })).includes(true) ? undefined : rows;
}

/** For each prompt, whether these fields are enough for it. */
function takers(templates: readonly Template[], fields: Readonly<Record<string, unknown>>): Promise<boolean[]> {
  return Promise.all(templates.map(({ prompt }) => prompt.render(fields).then(Boolean, () => false)));
}

/** A text is plain lines unless it names a field of a case, or a prompt needs more than a line can give. */
async function formatOf(path: string, text: string, templates: readonly Template[]): Promise<Format> {
  const opening = text.slice(0, 1 << 16).replace(/^\s*```.*/, "");
  const lines = opening.split("\n").filter((line) => line.trim() !== "");
  const needsFields = (await takers(templates, { input: "a" })).includes(false);
  if (/^\s*(\[\s*)?\{\s*"/.test(opening) && (needsFields || /"input"\s*:/i.test(opening))) return "json";
  const isYaml = /^(#.*\n|\n|---\n)*(- +[\w-]+:\s|[\w-]+: *\n)/.test(opening);
  if (isYaml && (needsFields || /^[ -]+input:\s/im.test(opening))) return "yaml";
  const hasHeader = /^"?input"?$/i.test(lines[0]?.trim() ?? "") || lines.slice(0, headerSearchLines).some(isHeader);
  if (needsFields || hasHeader) return "tsv";
  if (lines.length > 1 && /^\s*\{\s*"|^"?\w+"?([\t,;|]"?\w+"?)+$/.test(lines[0] ?? "")) {
    console.error(
      oneLine(`Warning: ${nameOf(path)} has no "input" field, so each line is sent as it is. See --format.`),
    );
  }
  return "lines";
}

function isHeader(line: string, index: number, lines: readonly string[]): boolean {
  const separator = /[\t,;|]/.exec(line)?.[0];
  if (!separator || (index > 0 && !lines[index + 1]?.includes(separator))) return false;
  const cells = line.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
  // "Explain stdin, input, and output" is a question, and it has a space after each comma.
  const isSentence = /[,;] /.test(line) && cells.some((cell) => /\s/.test(cell));
  return !isSentence && cells.some((cell) => /^(input|expected)$/i.test(cell));
}

function linesOf(path: string, text: string): EvalCase[] {
  const cases: EvalCase[] = [];
  for (const [line] of text.matchAll(/\S[^\n]*/g)) {
    if (cases.push({ id: String(cases.length + 1), input: line.trim() }) > maxLines) {
      throw new Error(`${nameOf(path)} holds over ${maxLines} items. Split it.`);
    }
  }
  if (cases.length === 0) throw new Error(`${nameOf(path)} holds no items.`);
  return cases;
}
