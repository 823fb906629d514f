import { credentials } from "./credentials.js";
import { emails } from "./emails.js";
import type { Finder, PatternMatch } from "./finder.js";
import { fold } from "./fold.js";
import { ibans } from "./ibans.js";
import { ips } from "./ips.js";
import { keys } from "./keys.js";
import { letteredIds } from "./lettered-ids.js";
import { numbers } from "./numbers.js";
import { privateKeys } from "./private-keys.js";
import { lastWordStart } from "./words.js";

const withoutDigits = [emails, keys, privateKeys, credentials];
const all = [numbers, letteredIds, ibans, ips, ...withoutDigits];
// Every value, or what leads up to it, has one of these, so plain prose is passed after one scan.
const sign = /[\d@:=_\u0660-\uffff-]|pass|pwd|secret|token|key|bearer|eyJ|AIza|A[KS]IA|SG\.|hooks\./i;

/** The values of the given types that begin at `from` or later, in order, the longer first. They may overlap. */
export function findPatterns(text: string, types: ReadonlySet<string>, from = 0): PatternMatch[] {
  if (!sign.test(text)) return [];
  const folded = fold(text);
  const found: PatternMatch[] = [];
  for (const finder of /\d/.test(folded) ? all : withoutDigits) {
    if (isWanted(finder, types)) finder.find(folded, from, found);
  }
  if (found.length === 0) return found;
  return found.filter(({ type }) => types.has(type)).sort((a, b) => a.start - b.start || b.end - a.end);
}

/** Where the tail begins in which more text could add, drop or change a match. */
export function patternsUndecided(text: string, types: ReadonlySet<string>, from: number): number {
  const wanted = all.filter((finder) => isWanted(finder, types));
  if (wanted.length === 0) return text.length;
  const folded = fold(text);
  const wordStart = lastWordStart(folded, from);
  // A value may run on into the unfinished word, so it is open if it was open where that word began.
  const settled = folded.slice(0, wordStart);
  let start = wordStart;
  for (const { undecided } of wanted) {
    if (undecided) start = Math.min(start, undecided(settled, from));
  }
  return start;
}

function isWanted(finder: Finder, types: ReadonlySet<string>): boolean {
  return finder.types.some((type) => types.has(type));
}
