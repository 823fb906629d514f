import { addressMatcher } from "./addresses.js";
import { type Lexicon, loadLexicon } from "./lexicon.js";
import { nameMatcher } from "./names.js";
import { lookBehind, readerOf } from "./reader.js";
import { findWhole, wholeUndecided } from "./whole-matches.js";

export interface ProseMatch {
  readonly type: "name" | "address";
  readonly start: number;
  readonly end: number;
}

/** Finds names and addresses, under the terms of the kit's `ScanRule`, except that they may overlap. */
interface Prose {
  find(text: string, types: ReadonlySet<string>, from?: number): ProseMatch[];
  undecided(text: string, types: ReadonlySet<string>, from: number): number;
  readonly context: number;
}

let loading: Promise<Prose> | undefined;

/** Loads the word lists, once. */
export function loadProse(): Promise<Prose> {
  loading ??= loadLexicon().then((lexicon) => ({
    find: (text, types, from = 0) => [...scan(lexicon, text, types, from).matches, ...findWhole(text, types, from)],
    undecided: (text, types, from) =>
      Math.min(scan(lexicon, text, types, from).undecided, wholeUndecided(text, types, from)),
    context: lookBehind,
  }));
  return loading;
}

// What begins at a word depends only on a bounded stretch around it, so the time is linear and a scan can resume
// anywhere outside a match.
function scan(
  lexicon: Lexicon,
  text: string,
  types: ReadonlySet<string>,
  from: number,
): { matches: ProseMatch[]; undecided: number } {
  const matches: ProseMatch[] = [];
  let undecided = text.length;
  if (!types.has("name") && !types.has("address")) return { matches, undecided };
  const reader = readerOf(text);
  const addressAt = types.has("address") ? addressMatcher(reader, lexicon) : undefined;
  const nameAt = types.has("name")
    ? nameMatcher(reader, lexicon, (word) => addressAt?.(word) !== undefined)
    : undefined;
  for (let word = reader.firstFrom(from); word; ) {
    const address = addressAt?.(word);
    const last = address ?? nameAt?.(word);
    if (reader.hasMetEnd) undecided = Math.min(undecided, word.start);
    if (last) matches.push({ type: address ? "address" : "name", start: word.start, end: last.end });
    word = reader.firstFrom((last ?? word).end);
  }
  return { matches, undecided };
}
