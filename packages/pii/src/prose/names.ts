import { particles } from "./address-words.js";
import type { Lexicon } from "./lexicon.js";
import {
  foreignAgent,
  foreignArticle,
  foreignPlaceCue,
  introduced,
  labelled,
  lowerCaseWord,
  personCue,
  personVerb,
  placeOrProductCue,
  sentenceStart,
  thingCue,
  titled,
} from "./name-cues.js";
import {
  brands,
  calendarWords,
  fieldLabels,
  foreignWords,
  functionWords,
  mostlyThings,
  placeOpenings,
  technicalWords,
  thingWords,
  titles,
} from "./name-words.js";
import { isInCode, type Reader, space, spaceOrDot, type Word } from "./reader.js";
import { isForeign, type Setting, settingOf } from "./surroundings.js";
import { cyrillicSurname, surnameEnding, vietnameseSurnames } from "./world-names.js";

const nounEnding =
  /..(?:tions?|ware|isms?|ity|ology|ables?|ings?(?<=.{8})|ung(?:en)?(?<=.{7})|keit|heit|nummer|datum|sort|[cs]ión|ção|dad|dade|mento|miento|ismo|ość|ium|itis|osis|ics|script)$/;
const germanAdjective = /^un.{5,}e[mnrs]?$|.{3}(?:lich|ig|isch)e[mnrs]?$/;
const patronymic = /..(?:[ое]вич|[оеі]вн|ичн)\p{L}{0,2}$/u;
const notNames = [functionWords, titles, brands, fieldLabels, technicalWords];
const maxNameWords = 6;

const isInitial = (word: Word): boolean => /^\p{Lu}$/u.test(word.text);
const isShouted = (word: Word): boolean => word.text.length > 1 && word.text === word.text.toUpperCase();
const isCamelCase = (word: Word): boolean =>
  /\p{Ll}\p{Lu}/u.test(word.text.replace(/^(?:Ma?c|D[eiu]|L[ae])/, "")) ||
  /[A-Z]{2}[a-z]{3}|^[A-Z]{3,}[a-z]$/.test(word.text);

/** Gives a function from a word to the last word of the personal name that begins there. */
export function nameMatcher(
  reader: Reader,
  lexicon: Lexicon,
  beginsAddress: (word: Word) => boolean,
): (first: Word) => Word | undefined {
  const isGiven = (word: Word): boolean => lexicon.isGivenName(word.lower);
  const isUnknown = (word: Word): boolean =>
    word.text.length > 2 &&
    !lexicon.isEnglish(word.lower) &&
    !lexicon.isPlace(word.lower) &&
    !isShouted(word) &&
    !foreignWords.has(word.lower) &&
    !nounEnding.test(word.lower);
  const isCommon = (word: Word): boolean => lexicon.isCommonGivenName(word.lower);
  const isSurname = ({ lower }: Word): boolean =>
    lexicon.isCommonSurname(lower) || (surnameEnding.test(lower) && !lexicon.isEnglish(lower));
  const setting = (word: Word): Setting => settingOf(word, reader, lexicon);
  const isClearlyGiven = (word: Word): boolean =>
    word.text.length > 2 && isGiven(word) && !lexicon.isEveryday(word.lower);

  function canBeInName(word: Word): boolean {
    const { lower } = word;
    if (/\d/.test(lower) || isCamelCase(word) || /^(?:[_@(=]|\.[a-z])/.test(word.trail)) return false;
    if (/['’](?:ve|ll|re|d|m|t)$/.test(lower)) return false;
    if (isInitial(word)) return !functionWords.has(lower) || word.trail.startsWith(".");
    // After a hyphen comes the rest of a compound, as in "JSON-serializable".
    if (
      /^(?:\p{Lu}[^-]{3,}|[A-Z]{2,})-\p{Ll}/u.test(word.text) &&
      !isCommon(word) &&
      lexicon.isEnglish(lower.split("-")[1] ?? "")
    )
      return false;
    return !notNames.some((words) => words.has(lower));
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
        if (
          !(isMiddleInitial || canBeInName(next)) ||
          (calendarWords.has(next.lower) && !/^(?:may|thu)$/.test(next.lower))
        )
          break;
        if (run.length > 1 && beginsAddress(next)) break;
        run.push(next);
      } else if (!particles.has(next.lower) || (/^(?:de[nrs]|am|im|zu)$/.test(next.lower) && word.isCapitalised)) break;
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
    if ((lexicon.isEveryday(first.lower) || foreignWords.has(first.lower)) && !isIntroduced) return undefined;
    if (isIntroduced ? !isRare(first) && !isGiven(first) : !isClearlyGiven(first) || lexicon.isEnglish(first.lower))
      return undefined;
    const second = reader.next(first, space);
    const hasSecond = second && isRare(second) && second.text.length > 3;
    if (isIntroduced) return hasSecond ? second : first;
    if (second?.isCapitalised) return undefined;
    if (second && isCommon(first) && isSurname(second)) return second;
    const isCued = reader.follows(first, personCue);
    const standsApart =
      isCommon(first) || /^(?:[\r\n]|$)/.test(second?.trail ?? " ") || reader.follows(first, sentenceStart);
    if (!isCued && !(hasSecond && first.text.length > 3 && standsApart && !placeOpenings.has(first.lower)))
      return undefined;
    if (setting(first) !== "english") return isCued && isCommon(first) ? first : undefined;
    return hasSecond ? second : first;
  }

  /** Costa Rica */
  function endsPlace(word: Word): boolean {
    const previous = /(\p{Lu}\p{Ll}+) $/u.exec(reader.textBefore(word).slice(-16))?.[1];
    return previous !== undefined && lexicon.isPlace(`${previous.toLowerCase()} ${word.lower}`);
  }

  function isLoneName(word: Word): boolean {
    if (isInitial(word) || isShouted(word) || lexicon.isPlace(word.lower)) return false;
    if (calendarWords.has(word.lower) && word.lower.endsWith("day")) return false;
    if (foreignWords.has(word.lower) && !isCommon(word)) return false;
    if (reader.follows(word, personCue)) return isGiven(word) || (isUnknown(word) && !isForeign(setting(word)));
    if (calendarWords.has(word.lower) || reader.follows(word, thingCue)) return false;
    if (reader.follows(word, placeOrProductCue) || (!isClearlyGiven(word) && !isUnknown(word))) return false;
    if (personVerb.test(reader.next(word, space)?.lower ?? "")) return true;
    if (isCommon(word)) return true;
    if (!isGiven(word) || mostlyThings.has(word.lower) || (!word.isPossessive && lexicon.isEnglish(word.lower)))
      return false;
    return (word.text.length > 3 || word.isPossessive) && setting(word) === "english";
  }

  function isFullName(first: Word, run: readonly Word[]): boolean {
    const [head, second] = run.filter((word) => !isInitial(word));
    if (!head) return false;
    if (/\p{Script=Cyrillic}/u.test(head.text)) return isCyrillicName(run);
    if (second && vietnameseSurnames.has(head.lower) && !isShouted(head)) return true;
    if (isInitial(first)) return first.trail.startsWith(".") && isUnknown(head);
    if (!second) return isCommon(head) || (isClearlyGiven(head) && setting(first) === "english");
    if (run[1] && isInitial(run[1]) && (isGiven(head) || !lexicon.isEnglish(head.lower))) return true;
    if (placeOpenings.has(head.lower) || lexicon.isPlace(`${head.lower} ${second.lower}`)) return false;
    if (isShouted(head)) {
      if (foreignWords.has(second.lower)) return false;
      if (!isShouted(second)) return isCommon(second) && !lexicon.isEnglish(head.lower) && head.text.length > 4;
      return isClearlyGiven(head) && head.text.length > 3 && !lexicon.isEveryday(second.lower);
    }
    if (isCommon(head)) return !lexicon.isEveryday(second.lower) || !reader.follows(first, thingCue);
    if (isSurname(second) && (isGiven(head) || (isUnknown(head) && !reader.follows(first, sentenceStart)))) return true;
    if (lexicon.isCommonSurname(head.lower) && isGiven(second)) return true;
    if (!isGiven(head) && !isUnknown(head)) return false;
    return nounEnding.test(second.lower) && !isGiven(second) ? false : isLikelyPair(head, second);
  }

  /** Two capitalised words, of which the first is a rare given name or no English word. */
  function isLikelyPair(head: Word, second: Word): boolean {
    const around = setting(head);
    if (isForeign(around)) return isForeignPair(head, second, around);
    const isThing = reader.follows(head, thingCue) || reader.follows(head, placeOrProductCue);
    if (!isGiven(head)) {
      if (isThing || opensForeignTitle(head)) return false;
      return reader.follows(head, personCue) || (around === "english" && (isUnknown(second) || isClearlyGiven(second)));
    }
    if (!lexicon.isEnglish(second.lower)) return isClearlyGiven(head) || !(isThing || isShouted(second));
    if (isGiven(second)) return !lexicon.isEveryday(second.lower) || (isClearlyGiven(head) && !isThing);
    if (isThing || around !== "english" || !isClearlyGiven(head)) return false;
    return !lexicon.isEveryday(second.lower) || (!lexicon.isEnglish(head.lower) && actsAsPerson(head, second));
  }

  function actsAsPerson(first: Word, last: Word): boolean {
    return (
      last.isPossessive || reader.follows(first, personCue) || personVerb.test(reader.next(last, space)?.lower ?? "")
    );
  }

  /** With no small words to show the language: four rare words in a row, or a German adjective and its noun. */
  function opensForeignTitle(head: Word): boolean {
    const run = capitalisedRun(head).filter((word) => !isInitial(word));
    return run.length > 3 || germanAdjective.test(head.lower) || run.some((word) => word.text.length > 17);
  }

  function isForeignPair(head: Word, second: Word, around: Setting): boolean {
    if (isShouted(second) || foreignWords.has(second.lower) || reader.follows(head, foreignArticle)) return false;
    if (reader.follows(head, personCue)) return true;
    if (reader.follows(head, foreignPlaceCue) && (!isClearlyGiven(head) || head.text.length < 6)) return false;
    const isInSentence = reader.follows(head, lowerCaseWord);
    if (isClearlyGiven(head)) return isInSentence || isGiven(second) || (head.text.length > 4 && isUnknown(second));
    if (around === "german" || !isInSentence || !isUnknown(head) || reader.next(head, space) !== second) return false;
    return isClearlyGiven(second) || (isUnknown(second) && reader.follows(head, foreignAgent));
  }

  /** A given name, a patronymic or initials, beside another part of a name. */
  function isCyrillicName([first, second, third]: readonly Word[]): boolean {
    if (!first || !second) return false;
    const isFamily = (word: Word | undefined): boolean => cyrillicSurname.test(word?.lower ?? "");
    if (isInitial(first)) return first.trail.startsWith(".") && isFamily(isInitial(second) ? third : second);
    if (isCommon(first) || (patronymic.test(second.lower) && !isFamily(first))) return true;
    if (reader.follows(first, personCue)) return true;
    if (isFamily(second) && !reader.follows(first, sentenceStart) && !reader.follows(first, foreignPlaceCue))
      return true;
    return (
      isFamily(first) &&
      (isCommon(second) || isInitial(second) || isFamily(second) || patronymic.test(third?.lower ?? ""))
    );
  }

  /** After a label such as "name", words that are not English are a name, and so is one given name. */
  function isLabelledName(run: readonly Word[]): boolean {
    const isNameLike = (word: Word): boolean => isInitial(word) || isGiven(word) || isUnknown(word) || isSurname(word);
    const [head, second] = run;
    if (!head || !isNameLike(head)) return false;
    return second
      ? run.every(isNameLike)
      : isGiven(head) && !lexicon.isPlace(head.lower) && !lexicon.isEveryday(head.lower);
  }

  return (first) => {
    if (!canBeInName(first) || isInCode(reader, first)) return undefined;
    if (/^(?:mon|tue|wed|thu|fri|sat)$/.test(first.lower) && !reader.follows(first, introduced)) return undefined;
    if (!first.isCapitalised) return lowerCaseName(first);
    const isAnnounced = reader.follows(first, titled) || reader.follows(first, introduced);
    if (!isAnnounced && lexicon.isEnglish(first.lower) && !isGiven(first) && !isInitial(first)) return undefined;
    const run = capitalisedRun(first);
    if (isAnnounced) return isShouted(first) && first.text.length < 4 && run.length === 1 ? undefined : lastOf(run);
    if (run.some((word) => thingWords.has(word.lower)) || endsPlace(first)) return undefined;
    if (reader.follows(first, labelled) && isLabelledName(run)) return lastOf(run);
    if (foreignWords.has(first.lower) && !(isGiven(first) && !isForeign(setting(first))) && !isCommon(first))
      return undefined;
    if (run.length === 1) return isLoneName(first) ? first : undefined;
    return isFullName(first, run) ? lastOf(run) : undefined;
  };
}
