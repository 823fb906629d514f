import { extname } from "node:path";
import { choice, UsageError } from "../command.js";
import { bareField, type Field, prose } from "./field.js";
import { isJsonLike, jsonFields } from "./json.js";
import { textFields } from "./markdown.js";
import { evidentSeparator, separatorOf } from "./separator.js";
import { tableFields } from "./table.js";
import { yamlFields } from "./yaml.js";

const formats = ["json", "jsonl", "yaml", "csv", "tsv", "text"] as const;
type Format = (typeof formats)[number];

const aliases: Readonly<Record<string, Format>> = {
  ndjson: "jsonl",
  jsonc: "json",
  yml: "yaml",
  tab: "tsv",
  psv: "csv",
};
const frontMatter = /^\s*---[ \t]*[\r\n]+(?=[\w#-]*[:# ])[\s\S]*?[\r\n]---[ \t]*(?=[\r\n]|$)/;

export const formatFlags = { format: { type: "string" }, separator: { type: "string" } } as const;

export const formatHelp = `  --format NAME       One of ${formats.join(", ")}. Default: from the extension, or else the content.
  --separator TEXT    What parts a table's cells, or "tab". Default: from the content.`;

export interface Reading {
  readonly format?: Format | undefined;
  readonly separator?: string | undefined;
}

export function readingOf(values: { format?: string | undefined; separator?: string | undefined }): Reading {
  const format = values.format === undefined ? undefined : choice("format", values.format, formats);
  const separator = values.separator?.replace(/^(tab|\\t)$/, "\t");
  if (separator === undefined) return { format };
  if (!/^[^\w"\r\n<>[\]]+$/.test(separator)) {
    throw new UsageError(`--separator must be a mark such as ";", or "tab", not "${separator}".`);
  }
  if (format && format !== "csv" && format !== "tsv") throw new UsageError(`--format ${format} has no --separator.`);
  return { format: "csv", separator };
}

/** The content of a file, in order. It may be walked more than once, and is never held whole. */
export function fieldsOf(path: string, text: string, reading: Reading): Iterable<Field> {
  return { [Symbol.iterator]: walkerOf(path, text, reading) };
}

function walkerOf(path: string, text: string, reading: Reading): () => Iterator<Field> {
  const extension = extname(path).slice(1).toLowerCase();
  const format = reading.format ?? formats.find((each) => each === (aliases[extension] ?? extension));
  if (reading.format === "text") return () => bareField(0, text, prose).values();
  if (format === "yaml") return () => yamlFields(text);
  const isNamedJson = format === "json" || format === "jsonl";
  if (!reading.separator && (isNamedJson || /^\s*[[{]/.test(text)) && isJsonLike(text)) return () => jsonFields(text);
  const isTable = format === "csv" || format === "tsv";
  // Code and Markdown have rows of commas and bars that are no table.
  const isUnnamed = !isNamedJson && /^(txt|dat|log|bak|\d*)$/.test(extension) && !/^\s*\{/.test(text);
  if (!isTable && path === "-" && isNestedYaml(text)) return () => yamlFields(text);
  const separator = reading.separator ?? (isTable ? separatorOf(text) : isUnnamed && evidentSeparator(text));
  if (separator) return () => tableFields(text, separator);
  const opening = frontMatter.exec(text)?.[0] ?? "";
  return function* () {
    yield* yamlFields(opening);
    yield* textFields(text.slice(opening.length), opening.length);
  };
}

/** Lines of "name: value" alone may be a letter's head, which must gain no quotes. */
function isNestedYaml(text: string): boolean {
  const hasOtherLine = /^(?![ \t#]|---|- |[a-z_][\w.-]*:(?:\s|$)|$)/m.test(text);
  return !hasOtherLine && /^[a-z_][\w.-]*:[ \t]*[\r\n]+(?: +\S|- )|^- [a-z_][\w.-]*: /m.test(text);
}
