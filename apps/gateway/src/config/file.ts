import { readFile, stat } from "node:fs/promises";
import { decodeText } from "@llayer/core/kit";
import { parseDocument } from "yaml";
import { ConfigError } from "./error.js";
import { type Environment, substitute } from "./variables.js";

const mostBytes = 1_048_576;

/** The settings in a YAML or JSON file, with their variables filled in, and not yet checked. */
export async function readSettings(file: string, environment: Environment): Promise<unknown> {
  const found = await stat(file).catch(() => undefined);
  if (!found?.isFile()) throw new ConfigError("there is no such file.");
  if (found.size > mostBytes) throw new ConfigError("a config file may have at most 1 MiB.");
  return substitute(parse(decodeText(await readFile(file))), environment);
}

function parse(text: string): unknown {
  // JSON is YAML, so one parser serves, whatever the file is called.
  const document = parseDocument(text, { merge: true, logLevel: "error" });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) {
    // The parser's own message quotes the line, which may hold a secret.
    const { line, col } = problem.linePos?.[0] ?? { line: 1, col: 1 };
    const cause = problem.code.toLowerCase().replaceAll("_", " ");
    const hint = text.split("\n")[line - 1]?.includes("${") ? " Inside { } or [ ], put a variable in quotes." : "";
    throw new ConfigError(`line ${line}, column ${col} is not valid YAML or JSON (${cause}).${hint}`);
  }
  try {
    return document.toJS() ?? {};
  } catch {
    throw new ConfigError("an alias (a value that begins with *) has no anchor, or is repeated too often.");
  }
}
