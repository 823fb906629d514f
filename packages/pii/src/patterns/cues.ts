import { type CueReach, type CueType, cueWords, leadingWords, namingEndings, namingWords } from "./cue-words.js";
import { lastPhraseOf } from "./phrase-search.js";

/** What nearby words say that a value is. */
export interface Cue {
  readonly type: Exclude<CueType, "none">;
  /** It names this very value, as in "Tel: …", and is not just earlier in the sentence. */
  readonly isLabel: boolean;
}

const cueReach = 64;
const naming = new Set(namingWords.map(plain));
const leading = new Set(leadingWords.map(plain));
const sentenceEnd = /\p{L}{4}[.!] |[。।]/u;
const usedUp = /\d{7}(?:\P{L}{1,3}\p{L}+){4}/u;
const nextKey = /[,;&{|\n] *["']?([\p{L}][\p{L}\d ]{0,30})\\?["']? *[:=]/gu;
const afterKey = /^[\p{L} ]{0,12}\\?["']? *[:=]/u;
// As a key or in code, these are not verbs.
const notVerb = /^(?:text|ring|reach)\\?["']? ?[:=>(]|^(?:call(?:s|ed|back)?|dial)[("]/;

const buildSearch = () =>
  lastPhraseOf(
    Object.entries(cueWords).flatMap(([type, lists]) =>
      Object.entries(lists).flatMap(([reach, list]) =>
        list.split(/,\s+/).map((entry) => ({
          text: plain(entry.replace("*", "")),
          isStem: entry.endsWith("*"),
          // The casts restore the key types that `Object.entries` drops.
          type: type as CueType,
          reach: reach as CueReach,
        })),
      ),
    ),
  );

let search: ReturnType<typeof buildSearch> | undefined;

// Built on first need, since importing the package loads this file.
const lastPhrase: ReturnType<typeof buildSearch> = (text, from, to) => {
  search ??= buildSearch();
  return search(text, from, to);
};

/** The nearest cue before `start`. */
export function cueBefore(text: string, start: number): Cue | undefined {
  const windowStart = Math.max(0, start - cueReach);
  const written = text.slice(windowStart, start);
  if (!/[a-z\u00aa-\uffff]/i.test(written)) return undefined;
  const before = plain(written);
  let end = before.length;
  let named: Cue | undefined;
  // The first letter may be the end of a word that was cut.
  const from = windowStart > 0 ? 1 : 0;
  for (let hit = lastPhrase(before, from, end); hit; hit = lastPhrase(before, from, hit.start)) {
    const { text: words, type, reach, isStem } = hit.phrase;
    if (type === "none" || notVerb.test(before.slice(hit.start)) || isMethod(before, hit.start)) continue;
    const rest = before.slice(hit.end, end);
    const gap = isStem ? rest.replace(/^\p{Ll}+/u, "") : rest;
    const isLabel = isNaming(gap) || (type === "phone" && reach !== "acronym" && leadsToNumber(gap));
    if (named) return isLabel ? qualified(type, named) : named;
    if (reach === "sentence") return isLabel || isReached(gap) ? { type, isLabel } : undefined;
    if (!isLabel || (reach === "acronym" && !isAcronym(words, type === "phone" ? "" : written, gap))) continue;
    named = { type, isLabel };
    if (type !== "id" && !words.startsWith("id n")) return named;
    end = hit.start;
  }
  return named;
}

/** "Passport id" is a passport and "order id number" an order, but "contact id" is no phone number. */
function qualified(type: Cue["type"], id: Cue): Cue {
  return type === "national-id" || type === "ssn" || type === "other" ? { type, isLabel: true } : id;
}

function isMethod(before: string, start: number): boolean {
  return before[start - 1] === "." && before.startsWith("call", start);
}

/** Lower case, with words parted by one space, and Latin letters without their accents. */
function plain(text: string): string {
  const lower = text
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/[ _-]{2,}|[_-]/g, " ");
  if (!/[^\0-\x7f]/.test(lower)) return lower;
  return lower
    .normalize("NFD")
    .replace(/(?<=[a-z])\p{M}+/gu, "")
    .normalize("NFC")
    .replaceAll("ı", "i")
    .replaceAll("’", "'");
}

/** Only punctuation, a remark in brackets, words such as "number is", or the earlier values of a list. */
function isNaming(gap: string): boolean {
  if (gap === " " || gap === ": ") return true;
  if (sentenceEnd.test(gap)) return false;
  const words = gap
    .replace(/\([^()]{1,24}\)|\d[\d ().]{5,}\d(?= ?[,/;"]| \p{L})|^ ?\d\d?(?=\W{0,2}:)/gu, " ")
    .replace(namingEndings, " ")
    .match(/[\p{L}\p{M}\d]+/gu);
  return !words || (words.length <= 5 && words.every((word) => naming.has(word)));
}

function leadsToNumber(gap: string): boolean {
  const words = gap.match(/[\p{L}\p{M}\d]+/gu) ?? [];
  return words.length <= 4 && leading.has(words.at(-1) ?? "") && !/[.\d]/.test(gap);
}

function isAcronym(acronym: string, written: string, gap: string): boolean {
  return /[:=]|^ ?#|^ n[our]/.test(gap) || written.includes(acronym.toUpperCase());
}

/** A cue ends with its sentence or a few words after its value, and a key's cue ends at the next key. */
function isReached(gap: string): boolean {
  if (sentenceEnd.test(gap) || usedUp.test(gap)) return false;
  return !afterKey.test(gap) || [...gap.matchAll(nextKey)].every(([, key = ""]) => isNaming(key));
}

/** How far `cueAfter` reads. */
export const cueAfterReach = 32;
// A signature puts the label after the number, and so do the languages whose verb comes last.
const afterValue =
  /^(?: ?\(| is (?:my|his|her|our|their|the) (?:new )?|[ -]?(?:に|まで|へ|が私の|으?로 ?| पर | نمبر پر | numara(?:li|sindan|sini) ))/;
const signatureLabel = /^[ -]?\(?(?:mobile|cell|fax|office|home|work)(?! ?[a-z])/;

/** What the words straight after a value say that it is. */
export function cueAfter(text: string, end: number): Cue | undefined {
  const written = text.slice(end, end + cueAfterReach);
  if (!/^[ (-]{0,2}[a-z\u0900-\ud7af]/i.test(written)) return undefined;
  const after = plain(written);
  if (signatureLabel.test(after)) return { type: "phone", isLabel: true };
  const link = afterValue.exec(after)?.[0];
  let hit = link === undefined ? undefined : lastPhrase(after, link.length, after.length);
  while (hit && link && hit.start > link.length + 1) hit = lastPhrase(after, link.length, hit.start);
  const phrase = hit?.phrase;
  return phrase?.reach === "sentence" && phrase.type !== "none" ? { type: phrase.type, isLabel: true } : undefined;
}
