/** One run of content in a file: a string, a key, a cell, a comment or plain text. The rest is punctuation. */
export interface Field {
  readonly start: number;
  /** As it stands in the file, with its quotes. */
  readonly source: string;
  readonly spelling: Spelling;
  /** The key or column that names it. */
  readonly key?: string | undefined;
  /** The key of the map that holds it. */
  readonly outerKey?: string | undefined;
  /** What must change with it, and stands before it. */
  readonly alongside?: Edit | undefined;
  /** For a key: the same object for every key of its map. */
  readonly siblings?: object | undefined;
}

/** How a format writes a text. */
export interface Spelling {
  readonly isQuoted?: boolean;
  readonly escapes?: { readonly pattern: RegExp; read(found: string): string };
  /** Escapes new text. */
  write?(text: string): string;
  /** Puts a changed source in quotes, where it would not be valid bare. */
  quote?(source: string): string | undefined;
}

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Running text, such as a comment or the body of a prompt. */
export const prose: Spelling = {};

/** A field without its quotes and escapes. */
export function textOf({ source, spelling: { isQuoted, escapes } }: Pick<Field, "source" | "spelling">): string {
  const content = isQuoted ? source.slice(1, -1) : source;
  return escapes ? content.replace(escapes.pattern, escapes.read) : content;
}

/** A field with no quotes, without the space around it. Nothing, where it is blank. */
export function bareField(start: number, source: string, spelling: Spelling, key?: string): Field[] {
  const trimmed = source.trim();
  return trimmed === "" ? [] : [{ start: start + source.search(/\S/), source: trimmed, spelling, key }];
}

/** The edits must be in order, and not overlap. */
export function applyEdits(text: string, edits: Iterable<Edit>): string {
  let result = "";
  let copied = 0;
  for (const edit of edits) {
    result += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + text.slice(copied);
}
