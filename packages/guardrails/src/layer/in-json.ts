import type { ChatRequest, Explanation } from "@llayer/core";
import { type ScanRule, type Span, sourceOf } from "@llayer/core/kit";

interface Decoded {
  readonly text: string;
  /** Where each unit of `text` begins in the source, and then the source's end. */
  readonly offsets: readonly number[];
  /** Where the source's `from` is in `text`. */
  readonly from: number;
}

const jsonEscape = /\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/y;
const unfinishedEscape = /\\(?:u[\da-fA-F]{0,3})?$/y;
const longestEscape = 6;

/** Whether the caller will parse the reply's text, and so read other characters than those that were written. */
export function asksForJson({ responseFormat, messages }: ChatRequest): boolean {
  return responseFormat?.type === "json" || messages.some((message) => sourceOf(message) === "instruction");
}

export function parsesJson({ layers, targets = [] }: Explanation): boolean {
  return layers.includes("structured") || targets.some(parsesJson);
}

/** Makes a rule read JSON text with its escapes undone, so that neither `\u0048` nor a `\n` before a word hides it. */
export function inJson(rule: ScanRule): ScanRule<Span & { readonly inner: Span; readonly view?: Decoded }> {
  return {
    context: (rule.context ?? 0) * longestEscape,
    undecided(source, from) {
      if (!source.includes("\\")) return rule.undecided(source, from);
      const view = decode(source, from, true);
      return view.offsets[rule.undecided(view.text, view.from)] ?? from;
    },
    find(source, from) {
      const view = source.includes("\\") ? decode(source, from, false) : undefined;
      const placeOf = (at: number): number => view?.offsets[at] ?? at;
      const found = rule.find(view?.text ?? source, view?.from ?? from);
      return found.map((inner) => ({ start: placeOf(inner.start), end: placeOf(inner.end), inner, view }));
    },
    replace(matched, { start, inner, view }) {
      const read = view ? view.text.slice(inner.start, inner.end) : matched;
      const written = rule.replace(read, inner);
      // A match may run past the end of a string, so only what changed is written anew.
      const shortest = Math.min(read.length, written.length);
      let head = 0;
      while (head < shortest && read[head] === written[head]) head++;
      let tail = 0;
      while (tail < shortest - head && read.at(-1 - tail) === written.at(-1 - tail)) tail++;
      const placeOf = (at: number): number => (view?.offsets[inner.start + at] ?? start + at) - start;
      const changed = JSON.stringify(written.slice(head, written.length - tail)).slice(1, -1);
      return matched.slice(0, placeOf(head)) + changed + matched.slice(placeOf(read.length - tail));
    },
  };
}

/** `from` is never inside an escape. With `isOpen`, one that more text could finish is left off. */
function decode(source: string, from: number, isOpen: boolean): Decoded {
  const offsets: number[] = [];
  let text = "";
  let decodedFrom = 0;
  let at = 0;
  while (at < source.length) {
    jsonEscape.lastIndex = unfinishedEscape.lastIndex = at;
    const isBackslash = source[at] === "\\";
    if (isBackslash && isOpen && at >= from && unfinishedEscape.test(source)) break;
    const isEscape = isBackslash && jsonEscape.test(source) && (at >= from || jsonEscape.lastIndex <= from);
    offsets.push(at);
    text += isEscape ? JSON.parse(`"${source.slice(at, jsonEscape.lastIndex)}"`) : source.charAt(at);
    at = isEscape ? jsonEscape.lastIndex : at + 1;
    if (at <= from) decodedFrom = text.length;
  }
  offsets.push(at);
  return { text, offsets, from: decodedFrom };
}
