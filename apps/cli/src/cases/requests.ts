import type { ChatRequest } from "@llayer/core";
import type { EvalCase } from "@llayer/evals";
import { messageOf } from "../command.js";
import { oneLine } from "../terminal.js";
import { missingVariable, type Template, textTestWarner } from "./template.js";

type Fields = Readonly<Record<string, unknown>>;
export type RequestFor = (row: EvalCase) => Promise<ChatRequest>;

interface Rules {
  /** Names a row in an error. */
  label(row: EvalCase): string;
  /** Whether a prompt may read "expected". Under test, it would give the answer away. */
  readonly showsExpected: boolean;
  /** What to do with a prompt that reads no field. "if-mistyped" refuses it only where it has a tag such as {input}. */
  readonly refusesIdentical: "always" | "if-mistyped" | "never";
}

const maxNamesShown = 30;
// How other template languages mark a field: {name}, ${name}, $name, <name> and [name].
const foreignTag = /\$?\{[\p{L}\w -]{1,60}\}|\$\w+|<\w+>|\[\w+\]/gu;

/** Gives the function that makes a row's request. It tries every row first, so that a fault is found before any is paid for. */
export async function requestsOf(
  rows: readonly EvalCase[],
  template: Template | undefined,
  rules: Rules,
): Promise<RequestFor> {
  const fieldsOf = ({ id, input, expected, variables }: EvalCase): Fields => ({
    id,
    ...(input !== undefined && { input }),
    ...variables,
    ...(rules.showsExpected && expected !== undefined && { expected }),
  });
  if (!template) {
    const bare = rows.find(({ input }) => input === undefined);
    if (!bare) return async ({ input = "" }) => ({ messages: [{ role: "user", content: input }] });
    const fix = `Add one, or give a --prompt that uses its fields: ${listOf(fieldsOf(bare))}.`;
    throw new Error(`${rules.label(bare)}: it has no "input", or an empty one. ${fix}`);
  }

  const words = wordsOf(template);
  const asRead = respelling(words);
  const warnOfTests = textTestWarner(template);
  const names = new Set<string>();
  const distinct = new Set<string>();
  for (const row of rows) {
    const fields = fieldsOf(row);
    const values = asRead(fields);
    const request = await template.prompt.render(values).catch((cause: unknown) => {
      throw new Error(`${rules.label(row)}: ${explained(messageOf(cause), fields, rules)}`, { cause });
    });
    if (request.messages.length === 0) throw new Error(`${rules.label(row)}: ${template.path} comes out blank.`);
    warnOfTests(values);
    for (const name of Object.keys(fields)) names.add(name);
    if (distinct.size < 2) distinct.add(JSON.stringify(request));
  }

  const read = new Set([...words].map(plainName));
  const unread = [...names].filter((name) => !read.has(plainName(name)));
  const isSame = distinct.size === 1 && unread.length === names.size && !hasPartials(template, rows);
  checkUnread(template, unread, isSame, rules);
  return (row) => template.prompt.render(asRead(fieldsOf(row)));
}

/** With one row, nothing shows whether a partial reads its fields. */
function hasPartials({ tags }: Template, rows: readonly EvalCase[]): boolean {
  return rows.length === 1 && tags.some((tag) => /^(render|include|layout)\s/.test(tag));
}

function checkUnread({ path, source }: Template, unread: readonly string[], isSame: boolean, rules: Rules): void {
  const names = new Set(unread.map(plainName));
  const mistyped = (source.match(foreignTag) ?? []).filter((tag) => names.has(plainName(tag)));
  const hintFor = (tag: string): string =>
    `${tag} is sent as it is. To use the field, write {{ ${tag.replace(/^[$<{[ ]+|[>}\] ]+$/g, "").replaceAll(" ", "_")} }}.`;
  if (!isSame || rules.refusesIdentical === "never") {
    const braced = mistyped.find((tag) => tag.includes("{"));
    if (braced) console.error(oneLine(`Warning: in ${path}, ${hintFor(braced)}`));
    return;
  }
  const [hint] = mistyped.map(hintFor);
  const fault = `${path} reads none of the fields (${unread.slice(0, maxNamesShown).join(", ")}), so every row would send the same text.`;
  if (rules.refusesIdentical === "if-mistyped" && !hint) console.error(oneLine(`Warning: ${fault}`));
  else throw new Error(`${fault} ${hint ?? "Read a field as {{ name }}."} If that is meant, add --allow-identical.`);
}

function wordsOf({ tags }: Template): Set<string> {
  const phrases = tags.flatMap((tag) => Array.from(tag.matchAll(/\[["']([^"']+)["']\]/g), ([, name = ""]) => name));
  return new Set([...tags.flatMap((tag) => tag.match(/[\p{L}\p{M}\p{N}_-]+/gu) ?? []), ...phrases]);
}

/** A column's name without its letter case and spacing: "Product Name", product_name and productName are one. */
function plainName(name: string): string {
  const plain = name.normalize().toLowerCase();
  return plain.replace(/[^\p{L}\p{M}\p{N}]/gu, "");
}

/** Offers each field under the names that the template has for it, and in snake case for its partials. */
function respelling(words: ReadonlySet<string>): (fields: Fields) => Fields {
  const spellings = new Map<string, string[]>();
  function spellingsOf(name: string): string[] {
    const known = spellings.get(name) ?? [
      name.toLowerCase().replace(/\s+/g, "_"),
      ...[...words].filter((word) => plainName(word) === plainName(name)),
    ];
    spellings.set(name, known);
    return known;
  }
  return (fields) => {
    const respelt = Object.entries(fields).flatMap(([name, value]) => spellingsOf(name).map((each) => [each, value]));
    return { ...Object.fromEntries(respelt), ...fields };
  };
}

function explained(message: string, fields: Fields, { showsExpected }: Rules): string {
  const name = missingVariable(message);
  if (name === undefined) return message;
  if (plainName(name) === "expected" && !showsExpected)
    return 'the prompt reads "expected", which would give the answer away.';
  if (Object.keys(fields).some((field) => plainName(field) === plainName(name))) return message;
  return `the prompt reads "${name}", which is missing or empty here. The fields are: ${listOf(fields)}.`;
}

function listOf(fields: Fields): string {
  const names = Object.keys(fields);
  return names.slice(0, maxNamesShown).join(", ") + (names.length > maxNamesShown ? " and more" : "");
}
