import { parseAllDocuments, visit } from "yaml";

/** Words that a model reads together: a paragraph, or one string of a JSON or YAML file. */
export interface Passage {
  readonly start: number;
  /** As it stands in the file. */
  readonly source: string;
  /** With its escapes resolved. */
  readonly text: string;
}

export function passagesOf(file: string, content: string): Passage[] {
  if (/\.ya?ml$/i.test(file)) return yamlStrings(content) ?? paragraphs(content);
  const isJson = /\.(jsonl?|ndjson)$/i.test(file) || file === "-";
  return isJson && isValidJson(content) ? jsonStrings(content) : paragraphs(content);
}

function paragraphs(content: string): Passage[] {
  let start = 0;
  return content.split("\n\n").map((source) => {
    const passage = { start, source, text: source };
    start += source.length + 2;
    return passage;
  });
}

function isValidJson(content: string): boolean {
  return parses(content) || content.split("\n").every((line) => line.trim() === "" || parses(line));
}

function parses(json: string): boolean {
  try {
    JSON.parse(json);
    return true;
  } catch {
    return false;
  }
}

function jsonStrings(content: string): Passage[] {
  return Array.from(content.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"/g), ({ 0: source, index }) => ({
    start: index,
    source,
    text: JSON.parse(source),
  }));
}

function yamlStrings(content: string): Passage[] | undefined {
  const passages: Passage[] = [];
  for (const document of parseAllDocuments(content, { uniqueKeys: false, prettyErrors: false })) {
    if (document.errors.length > 0) return undefined;
    visit(document, {
      Scalar(_, { value, range }) {
        if (typeof value !== "string" || !range) return;
        passages.push({ start: range[0], source: content.slice(range[0], range[1]), text: value });
      },
    });
  }
  return passages;
}
