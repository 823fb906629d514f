import type { ScanRule, Span } from "@llayer/core/kit";
import { foldCharacter, foldText } from "../fold.js";

type TermFinder = Omit<ScanRule, "replace">;

interface TrieNode {
  readonly next: Map<number, TrieNode>;
  isTerm: boolean;
}

interface Walk {
  /** Where the longest term ends, or -1. */
  readonly end: number;
  /** The text ran out while it could still go on to, or past, a term. */
  readonly isOpen: boolean;
}

// How far back, over accents and invisible characters, a letter still makes this the middle of a word.
const lookBack = 16;
const wordCharacter = /[\p{L}\p{N}\p{M}]/u;
// Korean has spaces, but its particles join the word before them.
const unspacedScript =
  /[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmr}\p{sc=Mymr}\p{sc=Tibt}]/u;
// A mark, or the rest of a Korean syllable: it makes the letter before it a different one.
const continuation = /^[\p{M}\u1160-\u11ff]/u;
const foldedAscii = Array.from({ length: 128 }, (_, code) => foldCharacter(String.fromCharCode(code)));
const noTerm: Walk = { end: -1, isOpen: false };

/** A term as it is compared: folded, with one space between its words. */
export function foldTerm(term: string): string {
  return foldText(term).trim().replace(/ +/g, " ");
}

/** Finds the leftmost, longest terms. The work at each character depends on a term's length, not on their number. */
export function termFinder(terms: readonly string[], wholeWords: boolean): TermFinder {
  const root = buildTrie(terms);

  function walk(text: string, start: number): Walk {
    const first = foldedAt(text, start);
    if (!root.next.has(first.charCodeAt(0))) return noTerm;
    if (wholeWords && isSpacedLetter(first) && followsLetter(text, start)) return noTerm;
    let node: TrieNode | undefined = root;
    let previous = "";
    let end = -1;
    for (let at = start; at < text.length; at += widthAt(text, at)) {
      const folded = foldedAt(text, at);
      if (folded === "" || (folded === " " && previous === " ")) continue;
      if (node.isTerm && endsBetween(previous, folded)) end = at;
      for (let unit = 0; node && unit < folded.length; unit++) node = node.next.get(folded.charCodeAt(unit));
      if (!node) return { end, isOpen: false };
      previous = folded;
    }
    return { end: node.isTerm ? text.length : end, isOpen: true };
  }

  function endsBetween(last: string, next: string): boolean {
    return !continuation.test(next) && !(wholeWords && isSpacedLetter(last) && isSpacedLetter(next));
  }

  return {
    // One more, so that a character of two units at the edge is read whole.
    context: lookBack + 1,
    undecided(text, from) {
      for (let at = from; at < text.length; ) {
        const { end, isOpen } = walk(text, at);
        if (isOpen) return at;
        at = end < 0 ? at + widthAt(text, at) : end;
      }
      return text.length;
    },
    find(text, from) {
      const spans: Span[] = [];
      for (let at = from; at < text.length; ) {
        const { end } = walk(text, at);
        if (end >= 0) spans.push({ start: at, end });
        at = end < 0 ? at + widthAt(text, at) : end;
      }
      return spans;
    },
  };
}

function buildTrie(terms: readonly string[]): TrieNode {
  const root: TrieNode = { next: new Map(), isTerm: false };
  for (const term of terms) {
    let node = root;
    for (let at = 0; at < term.length; at++) {
      const child = node.next.get(term.charCodeAt(at)) ?? { next: new Map(), isTerm: false };
      node.next.set(term.charCodeAt(at), child);
      node = child;
    }
    node.isTerm = true;
  }
  return root;
}

function widthAt(text: string, at: number): number {
  return (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
}

function foldedAt(text: string, at: number): string {
  return foldedAscii[text.charCodeAt(at)] ?? foldCharacter(text.slice(at, at + widthAt(text, at)));
}

function isSpacedLetter(folded: string): boolean {
  return wordCharacter.test(folded) && !unspacedScript.test(folded);
}

function followsLetter(text: string, start: number): boolean {
  for (let at = start; at > Math.max(0, start - lookBack); ) {
    at -= widthAt(text, at - 2);
    const folded = foldedAt(text, at);
    if (folded !== "") return isSpacedLetter(folded);
  }
  return false;
}
