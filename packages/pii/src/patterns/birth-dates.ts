import { cueBefore } from "./cues.js";
import { execAt, type Finder, findAtOpenings, openTail, type PatternMatch } from "./finder.js";

const day = String.raw`(?:[0-2]?\d|3[01])`;
const ordinal = `${day}(?:st|nd|rd|th|er|[.º°])?`;
// Up to the Thai calendar's years, and down to the Persian's.
const year = String.raw`(?:1[3489]|2[045])\d\d`;
// Between a day and a year, any word is a month. So no language needs a list of them.
const monthWord = String.raw`[\p{L}\p{M}]{3,12}\.?`;
const englishMonth = String.raw`(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\b`;
const forms = [
  String.raw`${year}(?<after>[-./ ]|\. )${day}\k<after>${day}`,
  String.raw`${day}(?<before>[-./ ]|\. )${day}\k<before>(?:${year}|\d\d)`,
  String.raw`(?:${year}|(?:昭和|平成|令和|民國|民国)?\d{1,3}) ?[年년] ?${day} ?[月월] ?${day} ?[日일号]`,
  `${day} tháng ${day},? (?:năm )?${year}`,
  `${ordinal}[ /-]?(?:de |of )?${monthWord},?[ /-]?(?:del? |พ\\.ศ\\. )?${year}`,
  String.raw`${englishMonth}\.? (?:the )?${day}(?:st|nd|rd|th)?(?:,? ${year})?`,
  String.raw`${ordinal}[ -](?:of )?${englishMonth}(?:-\d\d)?`,
  `${year}[01]\\d[0-3]\\d|[0-3]\\d[0-3]\\d${year}`,
];
const date = new RegExp(String.raw`(?:${forms.join("|")})(?![\d:]|[-./]\d|(?!T\d)[a-z])`, "iuy");
const opening = new RegExp(String.raw`(?<![a-z\d]|\d[-./:])(?:\d|${englishMonth})|昭和|平成|令和|民[國国]`, "gi");
// Where the verb comes last, so does the cue.
const cueAfter =
  /^ ?(?:生まれ|出生|生(?![产產效成活])|생|에 태어|geboren|doğumlu|tarihinde doğ|года рождения|г\. ?р\.|को (?:जन्म|पैदा))/;
const longestReach = 64;
const openDate = new RegExp(`(?:${opening.source})[^]*$`, "gi");

/** Dates that nearby words say are someone's day of birth. */
export const birthDates: Finder = {
  find: findAtOpenings(opening, birthDateAt),
  undecided: (text, from) => openTail(openDate, text, from, longestReach),
};

function birthDateAt(text: string, start: number): PatternMatch | undefined {
  const value = execAt(date, text, start)?.[0];
  if (!value) return undefined;
  const end = start + value.length;
  // A cue belongs to the first date after it: "born 1 May 1931, died 2 June 2004".
  const cue = cueBefore(text, start);
  const isFirst = cue?.isLabel || !/\d{4}\D{0,24}$/.test(text.slice(Math.max(0, start - 28), start));
  const isCued = (cue?.type === "birth-date" && isFirst) || cueAfter.test(text.slice(end, end + 16));
  return isCued ? { type: "birth-date", start, end } : undefined;
}
