import { evidentCards, labelledCards } from "./card-formats.js";
import { type Cue, cueAfter, cueAfterReach, cueBefore } from "./cues.js";
import { execAt, type Finder, findAtOpenings, openTail, type PatternMatch } from "./finder.js";
import { evidentIds, evidentSsn, namedIds } from "./id-formats.js";
import type { Candidate, NumberFormat } from "./number-format.js";
import { phoneFormats } from "./phone-formats.js";
import type { PhonePlans } from "./phone-plans.js";
import { isAmount, isOperand } from "./quantities.js";

const separators = String.raw`\s()+.,/_*|~\\№-`;
const dashes = String.raw`\u2014\u00b7\u2022\u2027\u2219\u22c5\u30fb\u30fc`;
const dashBetweenDigits = new RegExp(String.raw`[${dashes}](?<=\d ?.)(?= ?\d)`, "g");
// Six digits close together that do not continue a word, a price, a decimal or an identifier.
const numberStart = new RegExp(
  String.raw`[(+\d](?<!\d[-.:/()+]\d|\)\(\d?|[A-Z](?<!SSN|TEL|FAX|DNI|CPF)-\d|[\da-f]{4}-\d)(?<![\w$€£¥].)(?=(?:[${separators}]{0,3}\d){5})`,
  "g",
);
const afterNumber = /(?<=\d\)? )\d/y;
const longestReach = 200;
// Digits that may go on, or a long number whose next words may be its extension, its label or its unit.
const run = String.raw`[\d${dashes}${separators}]`;
const openNumber = new RegExp(
  String.raw`[+(\d]${run}*$|[+(\d](?:[${dashes}${separators}]{0,3}\d){5}${run}*[^]{0,${cueAfterReach + 20}}$`,
  "g",
);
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
    find: (text, from, found) => find(text.replace(dashBetweenDigits, "-"), from, found),
    undecided: (text, from) => openTail(openNumber, text, from, longestReach),
  };
}

function numberAt(text: string, start: number, formats: readonly NumberFormat[]): PatternMatch | undefined {
  let before: { cue: Cue | undefined } | undefined;
  let after: { end: number; cue: Cue | undefined } | undefined;
  for (const format of formats) {
    const value = execAt(format.shape, text, start)?.[0];
    if (value === undefined) continue;
    const end = start + value.length;
    before ??= { cue: cueBefore(text, start) };
    if (format.cue && !before.cue?.isLabel && after?.end !== end) after = { end, cue: cueAfter(text, end) };
    const cue = format.cue && !before.cue?.isLabel ? (after?.cue ?? before.cue) : before.cue;
    if (!fitsCue(format, cue, value)) continue;
    const candidate = checked(format, text, start, value);
    if (candidate && !isQuantity(candidate, cue?.type === format.type && cue.isLabel)) {
      return { type: format.type, start, end: candidate.end };
    }
  }
  return undefined;
}

function fitsCue(format: NumberFormat, cue: Cue | undefined, value: string): boolean {
  if (format.cue) return cue?.type === format.type && (cue.isLabel || format.cue === "sentence");
  if (value.startsWith("+")) return true;
  // A "patient id" may well be a social security number, but a record's key is no card or phone.
  if (cue?.type === "id") return format.type === "ssn" || format.type === "national-id" || /\D/.test(value);
  return cue?.type !== "other";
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
  if (isLabelled || /[ (-]\d.*[ )-]\d/.test(value.replace(/ \d{3}\b/g, ""))) return false;
  return isAmount(text, start, end) || isOperand(text, start, end);
}
