import { foreignWords, regions } from "./name-words.js";
import { everydayLevel, loadWordLevels } from "./word-levels.js";
import { commonGivenNames, commonSurnames, cyrillicGivenStems } from "./world-names.js";

/** What is known of a word. Every question is asked in lower case. */
export interface Lexicon {
  /** Among the 12,000 or so most used English words. */
  isEveryday(word: string): boolean;
  isEnglish(word: string): boolean;
  /** It is not English, or is far more common in another language. */
  isForeign(word: string): boolean;
  /** Somebody is called this, though it may also be a word, a place or a product. */
  isGivenName(word: string): boolean;
  isCommonGivenName(word: string): boolean;
  isCommonSurname(word: string): boolean;
  /** A country, a language or a large city. */
  isPlace(word: string): boolean;
}

const caseEnding = /(?:ой|ей(?<=[иь]ей)|ом|ем(?<!артем)|[аяйьуюеыио])$/;

export async function loadLexicon(): Promise<Lexicon> {
  const [levels, { default: givenNames }] = await Promise.all([loadWordLevels(), import("gender-detection-from-name")]);
  const places = placeNames();
  const isListed = (word: string): boolean => /^(?:fe)?male$/.test(givenNames.getGender(word));
  const isCommonGivenName = (word: string): boolean =>
    commonGivenNames.has(word) ||
    /..sław$/.test(word) ||
    (/[^a-z]/.test(word) &&
      (commonGivenNames.has(firstPartUnaccented(word)) || cyrillicGivenStems.has(word.replace(caseEnding, ""))));
  return {
    isCommonGivenName,
    isCommonSurname: (word) => commonSurnames.has(word) || commonSurnames.has(firstPartUnaccented(word)),
    isForeign: (word) => !levels.has(word) || foreignWords.has(word),
    isEveryday: (word) => (levels.get(word) ?? Number.POSITIVE_INFINITY) <= everydayLevel,
    isEnglish: (word) => levels.has(word) || (word.includes("-") && word.split("-").every((part) => levels.has(part))),
    isGivenName: (word) =>
      isListed(word) ||
      isCommonGivenName(word) ||
      (/^[^-]{3}/.test(word) && /[^a-z]/.test(word) && isListed(firstPartUnaccented(word))),
    isPlace: (word) => places.has(word) || regions.has(word),
  };
}

function firstPartUnaccented(word: string): string {
  return word
    .normalize("NFD")
    .replace(/\p{M}|-.*/gu, "")
    .replaceAll("ł", "l");
}

// The runtime already knows the world's countries, languages and time-zone cities.
function placeNames(): Set<string> {
  const letters = [..."abcdefghijklmnopqrstuvwxyz"];
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  const names = Intl.supportedValuesOf("timeZone").flatMap((zone) => zone.replaceAll("_", " ").split("/"));
  for (const type of ["region", "language"] as const) {
    const display = new Intl.DisplayNames("en", { type, fallback: "none" });
    for (const code of codes) names.push(display.of(type === "region" ? code.toUpperCase() : code) ?? "");
  }
  return new Set(names.map((name) => name.toLowerCase()));
}
