import type { Lexicon } from "./lexicon.js";
import { technicalWords } from "./name-words.js";
import type { Reader, Word } from "./reader.js";

/** In `foreign` text, a word that no English list knows is no sign of a name, and in `technical` text it is a product. */
export type Setting = "english" | "foreign" | "technical";

const plainWord = /(?<![\p{L}\p{M}\d_@./\\%-])\p{Ll}[\p{Ll}\p{M}]+(?![\p{L}\d_@/-]|\.\p{L})/gu;
const codeSign = /`|\b[a-z]{2,}[A-Z][a-z]{2}|\w\(\)|=>|\/\/ |\/\*|^ *\* @|^#{1,4} /m;
const otherScript = /[\p{Script=Cyrillic}\p{Script=Greek}\p{Script=Arabic}\u0900-\u0eff\u3040-\u9fff\uac00-\ud7af]/u;
const anyGap = /^[^\n]*$/;
const wordsAhead = 5;

/** Judges by the words just before and after. */
export function settingOf(word: Word, reader: Reader, lexicon: Lexicon): Setting {
  const before = reader.textBefore(word);
  const near: string[] = before.match(plainWord) ?? [];
  let isTechnical = codeSign.test(before);
  let next = reader.next(word, anyGap);
  for (let count = 0; next && count < wordsAhead; count++) {
    if (/^\p{Ll}{2,}$/u.test(next.text) && !/^(?:[@_]|\.\w)/.test(next.trail)) near.push(next.text);
    isTechnical ||= technicalWords.has(next.lower);
    next = count + 1 < wordsAhead ? reader.next(next, anyGap) : undefined;
  }
  const english = near.filter((each) => lexicon.isEveryday(each)).length;
  const foreign = near.filter((each) => lexicon.isForeign(each)).length;
  if (foreign > english || otherScript.test(word.text + before.slice(-8))) return "foreign";
  return isTechnical || near.some((each) => technicalWords.has(each)) ? "technical" : "english";
}
