import { type Field, prose, textOf } from "../documents/field.js";

/** Words that a model reads together: a paragraph, a cell, or one string of a JSON or YAML file. */
export interface Passage {
  readonly start: number;
  /** As it stands in the file. */
  readonly source: string;
  /** With its escapes resolved. */
  readonly text: string;
}

export function* passagesOf(fields: Iterable<Field>): Generator<Passage> {
  for (const field of fields) {
    let { start } = field;
    if (field.spelling !== prose) {
      yield { start, source: field.source, text: textOf(field) };
      continue;
    }
    for (const source of field.source.split("\n\n")) {
      yield { start, source, text: source };
      start += source.length + 2;
    }
  }
}
