import { readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { accepts, checkOptions, decodeText } from "@llayer/core/kit";
import { type ParsePromptOptions, parsePrompt } from "../parse.js";
import type { Prompt } from "../prompt.js";
import { plainText } from "../template/front-matter.js";
import { type Values, variablesRule } from "../variables.js";

export interface LoadPromptOptions<Variables = Values> extends Omit<ParsePromptOptions<Variables>, "name"> {
  /** The code page of a file that is not Unicode, such as "windows-1252". Default: UTF-8 or UTF-16. */
  readonly encoding?: string;
}

const maxFileBytes = 4_000_000;
const extension = /\.prompt(\.md)?$/i;
const usesPartials = /\b(render|include|layout)\s/;

const pathOf = (path: string | URL): string => (path instanceof URL ? fileURLToPath(path) : path);

function nameOf(path: string): string {
  return extension.test(path) ? basename(path).replace(extension, "") : basename(path, extname(path));
}

function naming<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new TypeError(`${path}: ${error instanceof Error ? error.message : error}`);
  }
}

async function readText(path: string, encoding: string | undefined): Promise<string> {
  const file = await stat(path);
  if (!file.isFile()) throw new TypeError(`${path}: it is not a file.`);
  if (file.size > maxFileBytes) throw new TypeError(`${path}: it is over ${maxFileBytes} bytes.`);
  const bytes = await readFile(path);
  return naming(path, () => decodeText(bytes, encoding));
}

/** Hidden entries are skipped: editors and archives leave their own files among them. */
async function promptFiles(folder: string, isDeep: boolean): Promise<string[]> {
  const paths: string[] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    const path = join(folder, entry.name);
    if (!entry.isDirectory() && extension.test(entry.name)) paths.push(path);
    else if (entry.isDirectory() && isDeep) paths.push(...(await promptFiles(path, true)));
  }
  return paths.sort();
}

const isPartial = (path: string): boolean => basename(path).startsWith("_");

/** The `_name.prompt` files beside a prompt. */
async function partialsBeside(path: string, encoding: string | undefined): Promise<Record<string, string>> {
  const entries: [string, string][] = [];
  for (const each of (await promptFiles(dirname(path), false)).filter(isPartial)) {
    entries.push([nameOf(each).slice(1), plainText(await readText(each, encoding)).trim()]);
  }
  return Object.fromEntries(entries);
}

/**
 * Reads one prompt file. Its name is the file's unless the front matter gives one.
 *
 * @example
 * const triage = await loadPrompt("prompts/triage.prompt");
 */
export async function loadPrompt<Variables = Values>(
  path: string | URL,
  options: LoadPromptOptions<Variables> = {},
): Promise<Prompt<Variables>> {
  checkOptions("loadPrompt", options, { encoding: accepts.text, variables: variablesRule, partials: accepts.object });
  const { encoding, variables } = options;
  const file = pathOf(path);
  const text = await readText(file, encoding);
  const beside = usesPartials.test(text) ? await partialsBeside(file, encoding) : {};
  return naming(file, () =>
    parsePrompt(text, { name: nameOf(file), variables, partials: { ...beside, ...options.partials } }),
  );
}

/**
 * Reads each `.prompt` and `.prompt.md` file in a folder and beneath it, in order of path.
 *
 * @example
 * const prompts = registry({ prompts: await loadPrompts("prompts") });
 */
export async function loadPrompts(
  folder: string | URL,
  options: Omit<LoadPromptOptions, "variables"> = {},
): Promise<Prompt[]> {
  checkOptions("loadPrompts", options, { encoding: accepts.text, partials: accepts.object });
  const paths = (await promptFiles(pathOf(folder), true)).filter((path) => !isPartial(path));
  if (paths.length === 0) throw new TypeError(`${pathOf(folder)}: it holds no .prompt or .prompt.md file.`);
  const prompts: Prompt[] = [];
  for (const path of paths) prompts.push(await loadPrompt(path, options));
  return prompts;
}
