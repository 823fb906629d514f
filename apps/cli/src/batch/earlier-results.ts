import { createReadStream, type ReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { createInterface } from "node:readline";
import { isRecord } from "@llayer/core/kit";
import { parse as parseTable } from "csv-parse";
import { parse as parseYaml } from "yaml";
import { UsageError } from "../command.js";
import { isSimulated } from "../models.js";
import { unwritable } from "../outputs.js";
import { startOf } from "../replaceable.js";
import { asSpreadsheetText, formatName, ownColumns } from "./result-formats.js";

interface EarlierResults {
  readonly hasAnswers: boolean;
  /** One of the real models that answered, if any did. */
  readonly realModel?: string | undefined;
}

/** What is at the path already. Throws unless it is nothing, or only results for an input of the same name. */
export async function earlierResults(path: string, source: string): Promise<EarlierResults> {
  const found = await stat(path).catch((error: unknown) => {
    if (Object(error).code !== "ENOENT") throw unwritable(path, error);
  });
  if (!found) return { hasAnswers: false };
  const earlier = found.isFile() && (await resultsIn(path, source));
  if (earlier) return earlier;
  throw new UsageError(`${path} exists and is not the results of ${source}, so it is left alone. Give another --out.`);
}

async function resultsIn(path: string, source: string): Promise<EarlierResults | undefined> {
  const start = (await startOf(path)).trim();
  const input = createReadStream(path);
  let hasAnswers = false;
  let realModel: string | undefined;
  try {
    for await (const row of rowsOf(input, start)) {
      if (!isRecord(row) || row.format !== formatName) return undefined;
      if (row.source !== source && row.source !== asSpreadsheetText(source)) return undefined;
      if (String(row.ok).toLowerCase() !== "true") continue;
      hasAnswers = true;
      if (!isSimulated(String(row.model))) realModel ??= String(row.model ?? "") || "a real model";
    }
    return { hasAnswers, realModel };
  } catch (error) {
    if (Object(error).syscall !== undefined) throw unwritable(path, error);
    return undefined;
  } finally {
    input.destroy();
  }
}

/** By content, since a file of any name may hold JSON Lines. */
function rowsOf(input: ReadStream, start: string): AsyncIterable<unknown> {
  if (/^(?:[[{]|$)/.test(start)) return jsonRows(input);
  return start.startsWith("- id: ") ? yamlRows(input) : tableRows(input, start.charAt("id".length));
}

async function* jsonRows(input: ReadStream): AsyncGenerator<unknown> {
  for await (const line of createInterface({ input })) {
    const json = line.trim().replace(/^[[\]]$|,$/, "");
    if (json !== "") yield JSON.parse(json);
  }
}

async function* yamlRows(input: ReadStream): AsyncGenerator<unknown> {
  let item = "";
  for await (const line of createInterface({ input })) {
    if (line.startsWith("- ") && item !== "") {
      yield* parseYaml(item);
      item = "";
    }
    item += `${line}\n`;
  }
  yield* parseYaml(item);
}

async function* tableRows(input: ReadStream, delimiter: string): AsyncGenerator<unknown> {
  const parser = input.pipe(parseTable({ delimiter, bom: true, columns: true, skip_empty_lines: true }));
  input.once("error", (error) => parser.destroy(error));
  let isEmpty = true;
  for await (const row of parser) {
    isEmpty = false;
    // A column among or after ours is someone's own work.
    yield Object.keys(row).slice(-ownColumns.length).join() === ownColumns.join() ? row : undefined;
  }
  if (isEmpty) yield undefined;
}
