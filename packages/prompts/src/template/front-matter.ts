import { isRecord } from "@llayer/core/kit";
import { isScalar, parseDocument } from "yaml";
import { refuseDotprompt } from "./dotprompt.js";

const keys = ["name", "version", "description", "metadata", "model", "settings", "variables", "partials"];
const maxFrontMatterLength = 100_000;
const fence = /^---[ \t]*$/m;
const knownKey = new RegExp(`^(?:${keys.join("|")}):`, "m");

/** A file reads the same however it was saved. */
export const plainText = (text: string): string => text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");

const openingBlock = /\s*---[ \t]*\r?\n([\s\S]*?)^---[ \t]*$/my;

/** For text that may as well begin with a Markdown rule. Front matter has keys in lower case, and no Liquid. */
export function hasFrontMatter(text: string, ofKeys: "known" | "any" = "any"): boolean {
  openingBlock.lastIndex = 0;
  const block = openingBlock.exec(text)?.[1];
  if (block === undefined || /\{[{%]/.test(block)) return false;
  return knownKey.test(block) || (ofKeys === "any" && /^\s*[a-z][\w.-]*:\s/.test(block));
}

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

function readFields(source: string): Record<string, unknown> {
  if (source.length > maxFrontMatterLength) {
    throw new TypeError(`the front matter is over ${maxFrontMatterLength} characters.`);
  }
  const document = parseDocument(source);
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw new TypeError(`the front matter is not YAML: ${fault.message.split(/:?\n/)[0]}.`);
  const fields: unknown = document.toJS() ?? {};
  if (!isRecord(fields)) throw new TypeError('the front matter must be lines of "key: value".');
  for (const key of ["name", "version", "model"]) {
    const node = document.get(key, true);
    // As a number, version 1.10 would become 1.1.
    if (isScalar(node) && typeof node.value === "number") fields[key] = node.source;
  }
  return fields;
}

/** A prompt file's front matter, with its keys checked, and the template after it. */
export function readPromptText(text: string): { fields: Record<string, unknown>; body: string } {
  const { frontMatter, body } = split(plainText(text));
  const fields = readFields(frontMatter);
  refuseDotprompt(body, Object.keys(fields));
  const unknown = Object.keys(fields).find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(
      `the front matter has no key "${unknown}". It takes ${keys.join(", ")}; temperature and the like go under settings, and your own keys under metadata.`,
    );
  }
  return { fields, body };
}
