import { isCpf, isNhsNumber, isResidentId, passesLuhn, passesVerhoeff } from "./checksums.js";
import type { Cue } from "./cues.js";
import type { PatternType } from "./finder.js";

interface NumberFormat {
  readonly type: PatternType;
  /** Sticky, and bounded in length. */
  readonly shape: RegExp;
  /** The cue that must come before it. */
  readonly cue?: Cue;
  /** The shape is plain enough to be picked out of a row of other numbers. */
  readonly isDistinct?: boolean;
  readonly check?: (digits: string, value: string) => boolean;
}

const numberEnd = String.raw`(?![\w%]|[-.:]\d|-[A-Z]{1,8}\d)`;
const rowEnd = String.raw`(?! \d{2,4}(?![\w/:]))`;
const extension = String.raw`(?: ?(?:x|ext\.?|extension) ?\d{1,6})?`;
const notDate = String.raw`(?!(?:\d\d?[-./]\d\d?[-./](?:19|20)?\d\d|(?:19|20)\d\d[-./]\d\d?[-./]\d\d?|(?:19|20)\d\d-(?:19|20)\d\d)(?![-./]?\d))`;
const notTimestamp = String.raw`(?!1[2-9]\d{8}(?:\d{3})?\b)`;
const notDecimal = String.raw`(?!\+?\d{1,20}\.\d{1,20}(?![-.]?\d))`;
const groupedCard = String.raw`\d{4}(?:(?:[.-]| - | {1,2})\d{4}){3}|\d{4}[ -]\d{6}[ -]\d{4,5}`;
const phoneGroups = String.raw`${notDate}${notDecimal}${notTimestamp}(?:\(\d{1,5}\)[ -]?)?\d{1,13}(?:(?:[ ./-]| ?\(\d{1,4}\) ?)\d{2,8}){0,5}${extension}`;
const cardIssuer =
  /^(?:4\d{12}(?:\d{3}){0,2}|(?:5[0-8]|6\d|2[2-7]|35|8[12])\d{14}|3[04-9]\d{12,13}|(?:1800|2131)\d{11}|(?:50[123]|6[237]\d)\d{9,16})$/;

function shape(source: string): RegExp {
  return new RegExp(`(?:${source})${numberEnd}`, "y");
}

function isCard(digits: string): boolean {
  return cardIssuer.test(digits) && passesLuhn(digits);
}

function hasDigits(least: number, most: number): (digits: string, value: string) => boolean {
  return (digits, value) => {
    const count = digits.length - (/x\D*(\d+)$/.exec(value)?.[1]?.length ?? 0);
    return count >= least && count <= most;
  };
}

/** Six rising pairs, such as months or a lottery draw. A national number written in pairs has five. */
function isRisingList(value: string): boolean {
  const pairs = value.split(/[ ./-]/);
  return pairs.length >= 6 && pairs.every((pair, at) => pair.length === 2 && pair > (pairs[at - 1] ?? ""));
}

const hasNationalLength = hasDigits(9, 14);

/** The first that fits wins: what a cue names, and then what speaks for itself. */
export const numberFormats: readonly NumberFormat[] = [
  { type: "card", shape: shape(String.raw`\d{4}(?:[ -]\d{4}){3}[ -]\d{3}`), check: isCard },
  { type: "card", cue: "card", shape: shape(String.raw`${groupedCard}|${notDate}${notTimestamp}\d(?:[ -]?\d){11,18}`) },
  {
    type: "ssn",
    cue: "ssn",
    shape: shape(String.raw`${notDate}\d{3}[ .-]?\d\d[ .-]?\d{4}|${notDate}\d(?:[ -]?\d){7,9}`),
  },
  { type: "national-id", cue: "national-id", shape: shape(String.raw`${notDate}\d(?:[ .-]?\d){6,17}`) },
  {
    type: "phone",
    isDistinct: true,
    shape: shape(
      String.raw`${notDecimal}(?:\+ ?[1-9]\d{0,14}|\(\+[1-9]\d{0,2}\) ?\d{1,12})(?:(?:[ ./-]|[ -]?\(\d{1,4}\)[ -]?)\d{1,10}){0,6}${extension}`,
    ),
    // No upper bound: a number that runs on into the next is still a phone number.
    check: (digits) => digits.length >= 8,
  },
  { type: "card", isDistinct: true, shape: shape(String.raw`${groupedCard}|\d{13,19}|\d{12}`), check: isCard },
  { type: "ssn", isDistinct: true, shape: shape(String.raw`(?!000)\d{3}-\d\d-\d{4}`) },
  {
    type: "phone",
    isDistinct: true,
    shape: shape(
      String.raw`(?:(?:00)?1[ .-]?)?(?:\(\d{3}\)[ -]?\d{3}[ .-]?|\d{3}[.-]\d{3}[.-]|\d{3} \d{3}-)\d{4}${extension}`,
    ),
  },
  { type: "phone", cue: "phone", shape: shape(phoneGroups), check: hasDigits(7, 15) },
  { type: "ssn", shape: shape(String.raw`(?!000|666|9)\d{3} \d\d \d{4}${rowEnd}`) },
  { type: "national-id", shape: shape(String.raw`\d{3}\.\d{3}\.\d{3}-\d\d`), check: isCpf },
  { type: "national-id", shape: shape(String.raw`[2-9]\d{3} \d{4} \d{4}${rowEnd}`), check: passesVerhoeff },
  { type: "national-id", shape: shape(String.raw`\d{3} \d{3} \d{4}${rowEnd}`), check: isNhsNumber },
  { type: "national-id", shape: shape(String.raw`[1-79]\d\d-\d{3}-\d{3}`), check: passesLuhn },
  {
    type: "national-id",
    shape: shape(String.raw`[1-8]\d{5}(?:19|20)\d{9}[\dX]`),
    check: (_, value) => isResidentId(value),
  },
  { type: "phone", shape: shape(String.raw`(?:1 )?[2-9]\d\d \d{3} \d{4}${rowEnd}`) },
  // A trunk prefix or a bracketed area code, and then groups. ISBN-10 ends in a group of one.
  {
    type: "phone",
    shape: shape(String.raw`(?=0\d{1,4}[ ./-]\d)${phoneGroups}`),
    check: (digits, value) => hasNationalLength(digits, value) && !isRisingList(value),
  },
  { type: "phone", shape: shape(String.raw`(?=\((?!19\d\d|20\d\d)\d{2,5}\))${phoneGroups}`), check: hasDigits(8, 13) },
  // A signature puts the label after the number.
  {
    type: "phone",
    shape: new RegExp(String.raw`${phoneGroups}(?=[ -]?\(?(?:mobile|cell|fax|office|home|work)(?! ?[a-z]))`, "iy"),
    check: hasDigits(7, 15),
  },
];
