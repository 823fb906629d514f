import type { Prompt } from "@llayer/prompts";
import { type InputOptions, readInput } from "../inputs.js";
import { oneLine } from "../terminal.js";

/** A prompt file, with the text that shows which fields it reads. */
export interface Template {
  readonly path: string;
  readonly prompt: Prompt;
  readonly source: string;
  /** What stands inside each `{{ }}` and `{% %}` that is run. */
  readonly tags: readonly string[];
}

// A field that is named only in a comment, or in text to be sent as it is, is not read.
const inert = /\{%-?\s*(comment|raw)\s*-?%\}[\s\S]*?\{%-?\s*end\1\s*-?%\}|\{%-?\s*#[\s\S]*?%\}/g;

export async function readTemplate(path: string, options: InputOptions): Promise<Template> {
  const source = await readInput(path, options);
  const { loadPrompt } = await import("@llayer/prompts/file");
  const prompt = await loadPrompt(path, { encoding: options.encoding });
  const tags = Array.from(source.replace(inert, "").matchAll(/\{[{%]-?([^{}]*?)-?[%}]\}/g), ([, inside = ""]) =>
    inside.trim(),
  );
  return { path, prompt, source, tags };
}

/** The variable that an error from rendering misses, if that is the fault. */
export function missingVariable(message: string): string | undefined {
  return /undefined variable: ([^,.\s]+),|variable "([^"]+)": missing/.exec(message)?.slice(1).join("");
}

const falseText = /^\s*(false|no|n|off|0|)\s*$/i;
const condition = /^(?:if|elsif|unless)\s([\s\S]*)/;
const bareTest = /^(?:not\s+)?([\p{L}\w-]+)(?:\s*[=!]=\s*(true|false|-?[\d.]+))?$/u;

/**
 * A cell and a --var are text, which Liquid takes as true whatever it says, and as equal to no number. Gives the
 * function that looks at one row's values, and warns once for each variable.
 */
export function textTestWarner({ path, source, tags }: Template): (values: Readonly<Record<string, unknown>>) => void {
  const tests = new Set(
    (/^variables:/m.test(source) ? [] : tags)
      .flatMap((tag) => condition.exec(tag)?.[1]?.split(/\s(?:and|or)\s/) ?? [])
      .map((test) => bareTest.exec(test.trim()))
      .filter((test) => test !== null),
  );
  return (values) => {
    for (const test of tests) {
      const [written, name = "", literal] = test;
      const value = values[name];
      if (typeof value !== "string" || (literal === undefined && !falseText.test(value))) continue;
      for (const other of tests) if (other[1] === name) tests.delete(other);
      const effect = literal === undefined ? "which counts as true" : `which never equals ${literal}`;
      const type = /\d/.test(literal ?? "") ? "number" : "boolean";
      const fault = `${path} tests "${written}", but its value is the text ${JSON.stringify(value.slice(0, 40))}, ${effect}`;
      console.error(oneLine(`Warning: ${fault}. Declare it in the front matter: "variables: { ${name}: ${type} }".`));
    }
  };
}
