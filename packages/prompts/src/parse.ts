import { accepts, checkOptions, isRecord } from "@llayer/core/kit";
import { isScalar, parseDocument } from "yaml";
import { maxTemplateLength } from "./liquid.js";
import { type Prompt, type PromptOptions, prompt } from "./prompt.js";
import { type Values, type VariablesSchema, variablesRule } from "./variables.js";

export interface ParsePromptOptions<Variables = Values> {
  /** The name to use where the front matter has none. */
  readonly name?: string;
  /** A Standard Schema that takes the place of the front matter's `variables`, and types the prompt. */
  readonly variables?: VariablesSchema<Variables>;
  /** Templates by name, for `{% render "name" %}`. The front matter's own come first. */
  readonly partials?: Readonly<Record<string, string>>;
}

const keys = ["name", "version", "description", "model", "settings", "variables", "partials"];
const maxFrontMatterLength = 100_000;
const fence = /^---[ \t]*$/m;

function split(text: string): { frontMatter: string; body: string } {
  const opening = fence.exec(text);
  if (!opening) return { frontMatter: "", body: text };
  const start = opening.index + opening[0].length;
  const closing = fence.exec(text.slice(start));
  const frontMatter = text.slice(start, closing ? start + closing.index : undefined);
  if (text.slice(0, opening.index).trim() !== "") {
    // A rule in a Markdown body is fine, but settings must not be sent to the model as text.
    if (!closing || !/^(version|model|settings|variables):/m.test(frontMatter)) return { frontMatter: "", body: text };
    throw new TypeError('the front matter must come first: remove the text above its "---".');
  }
  if (!closing) throw new TypeError('the front matter has no closing "---" line.');
  const end = start + closing.index + closing[0].length;
  // Blank lines stand in for what is cut, so that errors give the file's own line numbers.
  const linesBefore = (at: number): string => text.slice(0, at).replace(/[^\n]+/g, "");
  return { frontMatter: linesBefore(start) + frontMatter, body: linesBefore(end) + text.slice(end) };
}

function readFrontMatter(source: string): Record<string, unknown> {
  if (source.length > maxFrontMatterLength) {
    throw new TypeError(`the front matter is over ${maxFrontMatterLength} characters.`);
  }
  const document = parseDocument(source);
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw new TypeError(`the front matter is not YAML: ${fault.message.split(/:?\n/)[0]}.`);
  const fields: unknown = document.toJS() ?? {};
  if (!isRecord(fields)) throw new TypeError('the front matter must be lines of "key: value".');
  const unknown = Object.keys(fields).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(
      `the front matter has no key "${unknown}". It takes ${keys.join(", ")}; temperature and the like go under settings.`,
    );
  }
  for (const key of ["name", "version", "model"]) {
    const node = document.get(key, true);
    // As a number, version 1.10 would become 1.1.
    if (isScalar(node) && typeof node.value === "number") fields[key] = node.source;
  }
  return fields;
}

/**
 * Reads a prompt file's text: optional YAML front matter between `---` lines, then the template.
 *
 * @example
 * const greet = parsePrompt("---\nname: greet\nversion: 1.10\n---\nGreet {{ user }}.");
 */
export function parsePrompt<Variables = Values>(
  text: string,
  options: ParsePromptOptions<Variables> = {},
): Prompt<Variables> {
  checkOptions("parsePrompt", options, { name: accepts.text, variables: variablesRule, partials: accepts.object });
  if (typeof text !== "string") throw new TypeError("parsePrompt: the text must be a string.");
  if (text.length > maxTemplateLength) throw new TypeError(`the prompt is over ${maxTemplateLength} characters.`);
  const { frontMatter, body } = split(text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"));
  const fields = readFrontMatter(frontMatter);
  const { partials = {} } = fields;
  const definition = {
    name: options.name,
    ...fields,
    ...(options.variables && { variables: options.variables }),
    partials: isRecord(partials) ? { ...options.partials, ...partials } : partials,
    template: body,
  };
  return prompt(definition as PromptOptions<Variables>); // `prompt` checks every field
}
