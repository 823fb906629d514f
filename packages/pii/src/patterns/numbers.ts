import { evidentCards, labelledCards } from "./card-formats.js";
import { type Cue, cueAfter, cueAfterReach, cueBefore } from "./cues.js";
import { execAt, type Finder, findAtOpenings, openTail, type PatternMatch } from "./finder.js";
import { evidentIds, evidentSsn, namedIds } from "./id-formats.js";
import type { Candidate, NumberFormat } from "./number-format.js";
import { phoneFormats } from "./phone-formats.js";
import type { PhonePlans } from "./phone-plans.js";
import { isAmount, isListOfSizes, isOperand } from "./quantities.js";
import { holdsAny } from "./words.js";

const separators = String.raw`\s()+.,/_*|~\\№-`;
const wideDashes = String.raw`\u2014\u2022\u2027\u2219\u22c5\u30fb\u30fc`;
const dashes = `·${wideDashes}`;
const hasDash = holdsAny("·", wideDashes);
const dashBetweenDigits = new RegExp(String.raw`(\d ?)[${dashes}](?= ?\d)`, "g");
// Six digits close together that do not continue a word, a price, a decimal or an identifier.
const numberStart = new RegExp(
  String.raw`[(+\d](?<!\d[-.:/()+]\d|\)\(\d?|[A-Z](?<!SSN|TEL|FAX|DNI|CPF)-\d|[\da-f]{4}-\d|\d \d(?=\d?\D))(?<![\w$€£¥].)(?=(?:[${separators}]{0,3}\d){5})`,
  "g",
);
const afterNumber = /(?<=\d\)? )\d/y;
const longestReach = 136;
// Digits that may go on, or a long number whose next words may be its extension, its label or its unit.
const run = String.raw`[\d${dashes}${separators}]`;
const openNumber = new RegExp(
  String.raw`[+(\d]${run}*$|[+(\d](?:[${dashes}${separators}]{0,3}\d){5}${run}*[^]{0,${cueAfterReach + 20}}$`,
  "g",
);
const digitRun = /(?:[ ()+./-]{0,3}\d){1,26}(?: ?(?:x|ext\.?) ?\d{1,6})?/y;
const longEnoughAlone = /(?:[\s()+./_|-]{0,3}\d){7}/y;
const lastGroup = /[^\d)]+\d+$/;
const maxGroupsDropped = 3;

/** Phone numbers, cards, accounts and the national ids that are all digits. Without `plans`, it finds no phones. */
export function numbers(plans: PhonePlans | undefined, findsAccounts: boolean): Finder {
  const phones = plans && phoneFormats(plans);
  // The first that fits wins: what a label names, then what speaks for itself, and last what a distant cue suggests.
  const formats = [
    ...labelledCards,
    ...namedIds("label"),
    ...(phones?.labelled ?? []),
    ...evidentCards,
    evidentSsn,
    ...(phones?.evident ?? []),
    ...evidentIds,
    ...namedIds("sentence"),
    ...(phones?.doubtful ?? []),
  ].filter(({ type }) => findsAccounts || type !== "bank-account");
  const distinctFormats = formats.filter((format) => format.isDistinct);
  const find = findAtOpenings(numberStart, (text, start) =>
    numberAt(text, start, execAt(afterNumber, text, start) ? distinctFormats : formats),
  );
  return {
    find: (text, from, found) => find(hasDash(text) ? text.replace(dashBetweenDigits, "$1-") : text, from, found),
    undecided: (text, from) => openTail(openNumber, text, from, longestReach),
  };
}

function numberAt(text: string, start: number, formats: readonly NumberFormat[]): PatternMatch | undefined {
  const before = cueBefore(text, start);
  const runEnd = start + (execAt(digitRun, text, start)?.[0].length ?? 0);
  const cue = before?.isLabel ? before : (cueAfter(text, runEnd) ?? before);
  if (!cue && !execAt(longEnoughAlone, text, start)) return undefined;
  for (const format of formats) {
    const value = fitsCue(format, cue) ? execAt(format.shape, text, start)?.[0] : undefined;
    if (value === undefined || (!format.cue && isOverruled(format, cue, value))) continue;
    const candidate = checked(format, text, start, value);
    if (candidate && !isQuantity(candidate, cue?.type === format.type && cue.isLabel)) {
      return { type: format.type, start, end: candidate.end };
    }
  }
  return undefined;
}

function fitsCue(format: NumberFormat, cue: Cue | undefined): boolean {
  return !format.cue || (cue?.type === format.type && (cue.isLabel || format.cue === "sentence"));
}

function isOverruled({ type }: NumberFormat, cue: Cue | undefined, value: string): boolean {
  // A "patient id" may well be a social security number, but a record's key is no card or phone.
  if (cue?.type === "id") return (type === "card" || type === "phone") && !/\D/.test(value);
  return cue?.type === "other" && !value.startsWith("+");
}

function checked(format: NumberFormat, text: string, start: number, whole: string): Candidate | undefined {
  let value = whole;
  for (let dropped = 0; dropped <= maxGroupsDropped; dropped++) {
    const candidate = { value, digits: value.replace(/\D/g, ""), text, start, end: start + value.length };
    if (format.check?.(candidate) ?? true) return candidate;
    const last = format.mayRunOn ? lastGroup.exec(value) : null;
    if (!last || /^[.-]\d/.test(last[0])) return undefined;
    value = value.slice(0, last.index);
  }
  return undefined;
}

function isQuantity({ text, start, end, value }: Candidate, isLabelled: boolean): boolean {
  if (isLabelled) return false;
  if (isListOfSizes(value)) return true;
  // Groups that are not thousands make a form that no quantity has.
  if (/[ (-]\d.*[ )-]\d/.test(value.replace(/ \d{3}\b/g, ""))) return false;
  return isAmount(text, start, end) || isOperand(text, start, end);
}
