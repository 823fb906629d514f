import type { Lexicon } from "./lexicon.js";
import { foreignWords, technicalWords } from "./name-words.js";
import type { Reader, Word } from "./reader.js";

/**
 * In `foreign` text, a word that no English list knows is no sign of a name, and in `technical` text it is a product.
 * In `german` text, neither is a capital.
 */
export type Setting = "english" | "technical" | "foreign" | "german";

const plainWord = /(?<![\p{L}\p{M}\d_@./\\%-])\p{Ll}[\p{Ll}\p{M}]+(?![\p{L}\d_@/-]|\.\p{L})/gu;
const codeSign = /`|\b[a-z]{2,}[A-Z][a-z]{2}|\w\(\)|=>|\/\/ |\/\*|^ *\* @|^#{1,4} /m;
const otherScript = /[\p{Script=Cyrillic}\p{Script=Greek}\p{Script=Arabic}\u0900-\u0eff\u3040-\u9fff\uac00-\ud7af]/u;
const germanWord =
  /^(?:der|die|das|dem|und|oder|ist|sind|nicht|mit|von|vom|für|auf|aus|bei|beim|im|zu[mr]?|als|ich|wird|werden|kann|k?eine?[mnrs]?)$|ß|sch[lmnw]|^ge.+[td]$|(?:lich|ig)e[mnrs]?$/;
const anyGap = /^[^\n]*$/;
const wordsAhead = 5;

export function isForeign(setting: Setting): boolean {
  return setting === "foreign" || setting === "german";
}

/** Judges by the words just before and after. */
export function settingOf(word: Word, reader: Reader, lexicon: Lexicon): Setting {
  const before = reader.textBefore(word);
  const near: string[] = before.match(plainWord) ?? [];
  let isTechnical = codeSign.test(before);
  let next = reader.next(word, anyGap);
  for (let count = 0; next && count < wordsAhead; count++) {
    // After a given name in lower case, the next word may be the surname.
    const mayBeSurname = count === 0 && !word.isCapitalised && /^(?:[\r\n,]|$)/.test(next.trail);
    if (!mayBeSurname && /^\p{Ll}{2,}$/u.test(next.text) && !/^(?:[@_]|\.\w)/.test(next.trail)) near.push(next.text);
    isTechnical ||= technicalWords.has(next.lower);
    next = count + 1 < wordsAhead ? reader.next(next, anyGap) : undefined;
  }
  const english = near.filter((each) => lexicon.isEveryday(each)).length;
  const foreign = near.filter((each) => lexicon.isForeign(each)).length;
  if (foreign > english || (foreign > 0 && english < 2 && near.some((each) => foreignWords.has(each))))
    return near.some((each) => germanWord.test(each)) ? "german" : "foreign";
  if (otherScript.test(word.text + before.slice(-8))) return "foreign";
  return isTechnical || near.some((each) => technicalWords.has(each)) ? "technical" : "english";
}
