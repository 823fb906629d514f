import type { Detection } from "../src/index.js";

export interface Labelled {
  readonly text: string;
  readonly spans: readonly Detection[];
}

/** Reads a text in which each value is marked as «type|value». */
export function labelled(marked: string): Labelled {
  const spans: Detection[] = [];
  let removed = 0;
  const text = marked.replace(/«([\w-]+)\|([^»]*)»/g, (whole: string, type: string, value: string, at: number) => {
    spans.push({ type, start: at - removed, end: at - removed + value.length });
    removed += whole.length - value.length;
    return value;
  });
  return { text, spans };
}

export function marked({ text, spans }: Labelled): string {
  return spans.reduceRight(
    (result, { type, start, end }) =>
      `${result.slice(0, start)}«${type}|${text.slice(start, end)}»${result.slice(end)}`,
    text,
  );
}
