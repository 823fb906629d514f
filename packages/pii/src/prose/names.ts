import { particles } from "./address-words.js";
import type { Lexicon } from "./lexicon.js";
import { brands, calendarWords, fieldLabels, functionWords, placeOpenings, thingWords, titles } from "./name-words.js";
import { behind, isInCode, type Reader, space, spaceOrDot, type Word } from "./reader.js";

const titled = behind(String.raw`\b(?:${[...titles].join("|")})(?:\. ?| )`);
const introduced = behind(
  String.raw`\b(?:(?:my|his|her|first|last|full|given|family|middle|maiden) name(?: is| was|['’]s|:)|surname(?: is|:)|call me)\s{1,3}"?|(?:^|\n)name:[ \t]{1,8}`,
);
const personCue = behind(
  String.raw`\b(?:dear|hi|hello|hey|thanks|regards|sincerely|cheers|i am|i['’]m|named|name is|signed|attn|cc|patient|nurse|customer|tenant|ask|asked|told|tell|said|says|met|(?:spoke|speak|talk|talked) (?:to|with)|wife|husband|partner|son|daughter|mother|father|brother|sister|friend|colleague|child)[,:]?\s{1,4}`,
);
const thingCue = behind(String.raw`\b(?:in|at|the|an?|near|${[...placeOpenings].join("|")}) `);
const personVerb = /^(?:said|says|asked|told|wrote|replied|called|lives|lived|who|thinks|wants|agreed|phoned|died)$/;
const maxNameWords = 6;

const isInitial = (word: Word): boolean => /^\p{Lu}$/u.test(word.text);
const isShouted = (word: Word): boolean => word.text.length > 1 && word.text === word.text.toUpperCase();
const isCamelCase = (word: Word): boolean => /\p{Ll}\p{Lu}/u.test(word.text.replace(/^(?:Ma?c|D[eiu]|L[ae])/, ""));

/** Gives a function from a word to the last word of the personal name that begins there. */
export function nameMatcher(
  reader: Reader,
  lexicon: Lexicon,
  beginsAddress: (word: Word) => boolean,
): (first: Word) => Word | undefined {
  const isGiven = (word: Word): boolean => lexicon.isGivenName(word.lower);
  const isUnknown = (word: Word): boolean =>
    word.text.length > 2 && !lexicon.isEnglish(word.lower) && !lexicon.isPlace(word.lower) && !isShouted(word);
  const isClearlyGiven = (word: Word): boolean =>
    word.text.length > 2 && isGiven(word) && !lexicon.isEveryday(word.lower);

  function canBeInName(word: Word): boolean {
    const { lower } = word;
    if (/\d/.test(lower) || isCamelCase(word) || /^(?:[_@(=]|\.[a-z])/.test(word.trail)) return false;
    if (isInitial(word)) return !functionWords.has(lower) || word.trail.startsWith(".");
    return !functionWords.has(lower) && !titles.has(lower) && !brands.has(lower) && !fieldLabels.has(lower);
  }

  /** The capitalised words and initials from here on, without the particles between them. */
  function capitalisedRun(first: Word): Word[] {
    const run = [first];
    let word = first;
    for (let count = 1; count < maxNameWords && !word.isPossessive; count++) {
      const next = reader.next(word, isInitial(word) ? spaceOrDot : space);
      if (!next) break;
      if (next.isCapitalised) {
        const isMiddleInitial = isInitial(next) && reader.next(next, space)?.isCapitalised;
        if (!(isMiddleInitial || canBeInName(next)) || (calendarWords.has(next.lower) && next.lower !== "may")) break;
        if (run.length > 1 && beginsAddress(next)) break;
        run.push(next);
      } else if (!particles.has(next.lower)) break;
      word = next;
    }
    return run;
  }

  /** Drops the everyday words that follow a whole name, as in "Ana Ruiz Called Today". */
  function lastOf(run: readonly Word[]): Word | undefined {
    const words = run.filter((word) => !isInitial(word));
    const stray = words.findIndex((word, at) => at > 1 && lexicon.isEveryday(word.lower) && !isGiven(word));
    return stray < 0 ? run.at(-1) : words[stray - 1];
  }

  function lowerCaseName(first: Word): Word | undefined {
    const isRare = (word: Word): boolean => canBeInName(word) && (isUnknown(word) || isClearlyGiven(word));
    const isIntroduced = reader.follows(first, introduced);
    if (lexicon.isEveryday(first.lower) && !isIntroduced) return undefined;
    if (isIntroduced ? !isRare(first) && !isGiven(first) : !isClearlyGiven(first) || lexicon.isEnglish(first.lower))
      return undefined;
    const second = reader.next(first, space);
    if (second && isRare(second) && second.text.length > 3 && (isIntroduced || first.text.length > 3)) return second;
    return isIntroduced || reader.follows(first, personCue) ? first : undefined;
  }

  function isLoneName(word: Word): boolean {
    if (isInitial(word) || isShouted(word) || lexicon.isPlace(word.lower)) return false;
    if (calendarWords.has(word.lower) && word.lower.endsWith("day")) return false;
    if (reader.follows(word, personCue)) return isGiven(word) || isUnknown(word);
    if (calendarWords.has(word.lower) || reader.follows(word, thingCue)) return false;
    if (isClearlyGiven(word) && !lexicon.isEnglish(word.lower)) return true;
    if (!isClearlyGiven(word) && !isUnknown(word)) return false;
    return (word.isPossessive && isGiven(word)) || personVerb.test(reader.next(word, space)?.lower ?? "");
  }

  function isFullName(first: Word, run: readonly Word[]): boolean {
    const [head, second] = run.filter((word) => !isInitial(word));
    if (!head) return false;
    if (isInitial(first)) return first.trail.startsWith(".") && isUnknown(head);
    if (!second) return isClearlyGiven(head);
    if (run[1] && isInitial(run[1]) && (isGiven(head) || !lexicon.isEnglish(head.lower))) return true;
    if (placeOpenings.has(head.lower) || lexicon.isPlace(`${head.lower} ${second.lower}`)) return false;
    if (isShouted(head)) return isClearlyGiven(head) && head.text.length > 3 && !lexicon.isEveryday(second.lower);
    if (isClearlyGiven(head)) return !lexicon.isEveryday(second.lower) || !reader.follows(first, thingCue);
    if (isGiven(head)) return !lexicon.isEveryday(second.lower) && !isShouted(second);
    if (reader.follows(first, thingCue) || !isUnknown(head)) return false;
    return isUnknown(second) || isClearlyGiven(second) || reader.follows(first, personCue);
  }

  return (first) => {
    if (!canBeInName(first) || isInCode(reader, first)) return undefined;
    if (!first.isCapitalised) return lowerCaseName(first);
    const isAnnounced = reader.follows(first, titled) || reader.follows(first, introduced);
    if (!isAnnounced && lexicon.isEnglish(first.lower) && !isGiven(first) && !isInitial(first)) return undefined;
    const run = capitalisedRun(first);
    if (isAnnounced) return lastOf(run);
    if (run.some((word) => thingWords.has(word.lower))) return undefined;
    if (run.length === 1) return isLoneName(first) ? first : undefined;
    return isFullName(first, run) ? lastOf(run) : undefined;
  };
}
