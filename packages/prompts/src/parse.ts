import { accepts, checkOptions, isRecord } from "@llayer/core/kit";
import { type Prompt, type PromptOptions, prompt } from "./prompt.js";
import { readPromptText } from "./template/front-matter.js";
import { maxTemplateLength } from "./template/liquid.js";
import { type Values, type VariablesSchema, variablesRule } from "./variables.js";

export interface ParsePromptOptions<Variables = Values> {
  /** The name to use where the front matter has none. */
  readonly name?: string;
  /** A Standard Schema that takes the place of the front matter's `variables`, and types the prompt. */
  readonly variables?: VariablesSchema<Variables>;
  /** Templates by name, for `{% render "name" %}`. The front matter's own come first. */
  readonly partials?: Readonly<Record<string, string>>;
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
  const { fields, body } = readPromptText(text);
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
