import { refuseDotprompt } from "./dotprompt.js";
import { hasFrontMatter, readPromptText } from "./front-matter.js";
import { withPlainErrors } from "./liquid.js";

export type Partials = Readonly<Record<string, string>>;

const tags = /\{%[\s\S]*?(?:%\}|$)/g;
// The name is missing where a variable gives it.
const references = /\b(?:render|include|layout)\s+(?:["']([^"'{]*)["'])?/g;
const descriptiveKeys = ["name", "version", "description", "metadata"];

function templateOf(text: string): string {
  if (!hasFrontMatter(text)) {
    refuseDotprompt(text);
    return text;
  }
  const { fields, body } = readPromptText(text);
  const ignored = Object.keys(fields).find((key) => !descriptiveKeys.includes(key));
  if (ignored === undefined) return body.trim();
  throw new TypeError(`"${ignored}" would have no effect in its front matter. Move it to the prompt's own.`);
}

/** The partials that the templates can reach, without their front matter. No other can fail a prompt or change its hash. */
export function usedPartials(templates: readonly string[], partials: Partials): Partials {
  const used = new Map<string, string>();
  const unread = [...templates];
  for (const source of unread) {
    for (const [, literal] of (source.match(tags) ?? []).join("").matchAll(references)) {
      for (const name of literal === undefined ? Object.keys(partials) : [literal]) {
        const text = Object.hasOwn(partials, name) && !used.has(name) ? partials[name] : undefined;
        if (text === undefined) continue;
        const template = withPlainErrors(`partial "${name}"`, () => templateOf(text));
        used.set(name, template);
        unread.push(template);
      }
    }
  }
  return Object.fromEntries(used);
}
