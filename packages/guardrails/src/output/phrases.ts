import type { ScanRule, Span } from "@llayer/core/kit";

/** Text in one case, with only the characters that count, and where each of them came from. */
interface Folded {
  readonly text: string;
  readonly offsets: ArrayLike<number>;
}

/** Folds one character, to nothing if it does not count. */
type Fold = (character: string) => string;

const batchLength = 4096;

function folding(ignored: RegExp): Fold {
  const fold: Fold = (character) => character.normalize("NFKD").toUpperCase().replace(ignored, "");
  const ascii: string[] = [];
  return (character) => {
    const code = character.charCodeAt(0);
    if (code > 127) return fold(character);
    ascii[code] ??= fold(character);
    return ascii[code];
  };
}

export const lettersAndDigits: Fold = folding(/[^\p{L}\p{N}]/gu);
export const visibleCharacters: Fold = folding(/[\s\p{Cf}\p{M}]/gu);

export function foldText(fold: Fold, source: string, from = 0): Folded {
  let offsets = new Uint32Array(source.length - from);
  let codes: number[] = [];
  let text = "";
  let length = 0;
  for (let at = from; at < source.length; ) {
    const character = (source.codePointAt(at) ?? 0) > 0xffff ? source.slice(at, at + 2) : source.charAt(at);
    const folded = fold(character);
    if (length + folded.length > offsets.length) {
      const grown = new Uint32Array((length + folded.length) * 2);
      grown.set(offsets);
      offsets = grown;
    }
    for (let unit = 0; unit < folded.length; unit++) {
      codes.push(folded.charCodeAt(unit));
      offsets[length++] = at;
    }
    if (codes.length >= batchLength) {
      text += String.fromCharCode(...codes);
      codes = [];
    }
    at += character.length;
  }
  return { text: text + String.fromCharCode(...codes), offsets };
}

/** A small hash of the characters at an offset, which rules out most offsets without making a string. */
function headAt(text: string, at: number, length: number): number {
  let hash = 0;
  for (let unit = at; unit < at + length; unit++) hash = (hash * 31 + text.charCodeAt(unit)) & 0xffffff;
  return hash;
}

/** Finds any of some folded, non-empty phrases, however many there are, by binary search. */
export function phraseFinder(fold: Fold, phrases: readonly string[]): Omit<ScanRule, "replace"> {
  // With no phrase a prefix of another, a match is final as soon as it is seen.
  const sorted: string[] = [];
  for (const phrase of [...phrases].sort()) {
    const last = sorted.at(-1);
    if (last === undefined || !phrase.startsWith(last)) sorted.push(phrase);
  }
  const longest = sorted.reduce((most, phrase) => Math.max(most, phrase.length), 0);
  const headLength = sorted.reduce((least, phrase) => Math.min(least, phrase.length), 8);
  const heads = new Set(sorted.map((phrase) => headAt(phrase, 0, headLength)));

  function firstAfter(text: string): number {
    let low = 0;
    for (let high = sorted.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if ((sorted[middle] ?? "") <= text) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  return {
    undecided(source, from) {
      const { text, offsets } = foldText(fold, source, from);
      for (let at = Math.max(0, text.length - longest); at < text.length; at++) {
        const tail = text.slice(at);
        if (sorted[firstAfter(tail)]?.startsWith(tail)) return offsets[at] ?? from;
      }
      return source.length;
    },
    find(source, from) {
      const { text, offsets } = foldText(fold, source, from);
      const spans: Span[] = [];
      let end = from;
      for (let at = 0; at + headLength <= text.length; at++) {
        const start = offsets[at] ?? from;
        if (start < end || !heads.has(headAt(text, at, headLength))) continue;
        const phrase = sorted[firstAfter(text.slice(at, at + longest)) - 1];
        if (!phrase || !text.startsWith(phrase, at)) continue;
        const last = offsets[at + phrase.length - 1] ?? start;
        end = last + ((source.codePointAt(last) ?? 0) > 0xffff ? 2 : 1);
        spans.push({ start, end });
      }
      return spans;
    },
  };
}
