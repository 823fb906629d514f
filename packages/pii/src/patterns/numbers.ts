import { type Cue, cueBefore } from "./cues.js";
import { execAt, type Finder, openTail, type PatternMatch } from "./finder.js";
import { numberFormats } from "./number-formats.js";

// Seven digits close together that do not continue a word, a price, a decimal or an identifier.
const numberStart =
  /[(+\d](?<!\d[-.:/()+]\d|\)\(\d?|[A-Z](?<!SSN|TEL|FAX)-\d|[\da-f]{4}-\d|\d \d(?=\d?\D))(?<![\w$€£¥].)(?=(?:[ ()+./\u2014-]{0,3}\d){6})/g;
const afterNumber = /(?<=\d\)? )\d/y;
const longestReach = 160;
// Digits that may go on, or a long number whose next word may be its extension or label.
const openNumber = /[+(\d][\d ()+./\u2014-]*$|[+(\d][\d ()+./\u2014-]{6,}[a-z]{1,9}[.)]? ?\d*[-.,:/]?[A-Z]*$/gi;
const distinctFormats = numberFormats.filter((format) => format.isDistinct);

/** Phone numbers, cards and the national ids that are all digits. */
export const numbers: Finder = {
  types: ["phone", "card", "ssn", "national-id"],
  find(source, from, found) {
    const text = source.includes("\u2014") ? source.replace(/\u2014(?<=\d.)(?=\d)/g, "-") : source;
    for (let start = execAt(numberStart, text, from); start; ) {
      const match = numberAt(text, start.index);
      if (match) found.push(match);
      start = execAt(numberStart, text, match?.end ?? start.index + 1);
    }
  },
  undecided: (text, from) => openTail(openNumber, text, from, longestReach),
};

function numberAt(text: string, start: number): PatternMatch | undefined {
  let nearby: { cue: Cue | undefined } | undefined;
  for (const { type, shape, cue, check } of execAt(afterNumber, text, start) ? distinctFormats : numberFormats) {
    if (cue && nearby && nearby.cue !== cue) continue;
    const value = execAt(shape, text, start)?.[0];
    if (value === undefined || (check && !check(value.replace(/\D/g, ""), value))) continue;
    nearby ??= { cue: cueBefore(text, start) };
    if (cue ? nearby.cue === cue : nearby.cue !== "other" || value[0] === "+") {
      return { type, start, end: start + value.length };
    }
  }
  return undefined;
}
