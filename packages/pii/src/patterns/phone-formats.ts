import {
  type Candidate,
  hasDigits,
  type NumberFormat,
  notDate,
  notDecimal,
  notTimestamp,
  oddlyGrouped,
  rowEnd,
  shape,
} from "./number-format.js";
import { countriesGrouping, countriesOfMobile, withoutPrefix } from "./phone-habits.js";
import type { PhonePlans } from "./phone-plans.js";
import { isConstant, isInProse, isInThousands } from "./quantities.js";

const extension = String.raw`(?: ?(?:x|ext\.?|extension) ?\d{1,6})?`;
const notIp = String.raw`(?!\d{1,3}(?:\.\d{1,3}){3}(?![.\d]))`;
// In Germany a spaced slash follows the area code, and in Brazil a mobile's leading 9 may stand alone.
const areaCode = String.raw`\(\d{1,5}\)[ -]?(?:9[ .])?|0\d{1,4} [/-] (?=\d{3})|\d\d 9 (?=\d{4})`;
const groups = String.raw`${notDate}${notDecimal}(?:${areaCode})?\d{1,13}(?:(?:[ ./-]| ?\(\d{1,4}\)[ -]?)\d{2,8}){0,5}(?:-\d(?!\d))?${extension}`;
const international = String.raw`${notDecimal}(?:\+ ?${notDate}[1-9]\d{0,14}|\(\+[1-9]\d{0,2}\) ?\d{1,12})(?:(?:[ ./-]|[ -]?\(\d{1,4}\)[ -]?| [/-] (?=\d{3}))\d{1,10}){0,6}${extension}`;
const northAmerican = String.raw`(?:(?:00)?1[ .-]?)?(?:\(\d{3}\)[ -]?\d{3}[ .-]?|\d{3}[.-]\d{3}[.-]|\d{3} \d{3}-)\d{4}${extension}`;
const byteBefore = /\b(?!d[ae])(?:\d[a-f]|[a-f][\da-f]) $/;
const operandBefore = /(?:[\d)\]]|\b[a-z])(?: ?$)/i;

const withoutExtension = ({ value }: Candidate): string => value.replace(/ ?(?:x|ext).*|\D/g, "");
const groupCount = ({ value }: Candidate): number => value.match(/\d+/g)?.length ?? 0;

/** Phone numbers: after a label, evident by their shape, and those that must wait their turn behind the ids. */
export function phoneFormats(plans: PhonePlans): Record<"labelled" | "evident" | "doubtful", NumberFormat[]> {
  function isValid(candidate: Candidate): boolean {
    if (isSum(candidate) || isConstant(candidate.digits)) return false;
    return plans.international(withoutExtension(candidate)) === "valid";
  }

  /** Not in use as far as the plans know, yet written as only a phone number is. */
  function looksInternational(candidate: Candidate): boolean {
    const { value, digits } = candidate;
    if (isSum(candidate) || / [/-] /.test(value)) return false;
    if (groupCount(candidate) > 2) return digits.length >= 9 && !(isInThousands(value) && /000$/.test(digits));
    if (value[1] === " " && groupCount(candidate) === 1) return false;
    return (
      digits.length >= 10 && !/0{5}$/.test(digits) && plans.international(withoutExtension(candidate)) !== undefined
    );
  }

  /** A cue earlier in the sentence may be about something else, so an amount must not pass. */
  function isPlausible(candidate: Candidate): boolean {
    const { value, digits } = candidate;
    if (!hasDigits(candidate, 7, 15)) return false;
    if (groupCount(candidate) > 1 && !isInThousands(value)) return true;
    if (digits.length < 9 || digits.endsWith("000") || isConstant(digits)) return false;
    return digits.startsWith("0") || plans.isInUse(digits, withoutPrefix) || plans.international(digits) === "valid";
  }

  /** With no cue, a number must be in use, and be written as phone numbers are where it is. */
  function isNational(candidate: Candidate): boolean {
    if (plans.isLocal(withoutExtension(candidate))) return true;
    const { value, digits, text, start } = candidate;
    if (groupCount(candidate) > 1) return plans.isInUse(digits, countriesGrouping(value));
    if (!hasDigits(candidate, 10, 15) || isConstant(digits)) return false;
    if (digits.startsWith("00")) return plans.international(digits.slice(2)) === "valid";
    // Ten digits in data are more often an ISBN or a padded id.
    if (digits.length === 10 && digits.startsWith("0") && !isInProse(text, start)) return false;
    return plans.isMobile(digits, countriesOfMobile(digits, text.slice(Math.max(0, start - 24), start)));
  }

  const type = "phone";
  const hasPhoneLength = (candidate: Candidate): boolean => hasDigits(candidate, 7, 15);
  return {
    labelled: [
      { type, isDistinct: true, mayRunOn: true, shape: shape(international), check: isValid },
      { type, isDistinct: true, shape: shape(international), check: looksInternational },
      { type, cue: "label", shape: shape(international), check: (candidate) => candidate.digits.length >= 7 },
    ],
    evident: [
      { type, isDistinct: true, shape: shape(northAmerican) },
      {
        type,
        cue: "label",
        mayRunOn: true,
        shape: shape(`${notIp}${groups}`),
        check: (candidate) => hasPhoneLength(candidate) && !/^1[2-9]\d{11}$/.test(candidate.value),
      },
      { type, cue: "label", shape: shape(oddlyGrouped), check: (candidate) => hasDigits(candidate, 9, 13) },
    ],
    doubtful: [
      { type, cue: "sentence", mayRunOn: true, shape: shape(`${notIp}${notTimestamp}${groups}`), check: isPlausible },
      { type, shape: shape(String.raw`(?:1 )?[2-9]\d\d \d{3} \d{4}${rowEnd}`) },
      {
        type,
        shape: shape(String.raw`(?=0\d{1,6}(?:[ ./-]| [/-] )\d)${notIp}${groups}${rowEnd}`),
        check: hasTrunkPrefix,
      },
      {
        type,
        shape: shape(String.raw`(?=\((?!19\d\d|20\d\d)\d{2,5}\))${groups}`),
        check: (candidate) => hasDigits(candidate, 8, 13),
      },
      { type, shape: shape(`${notIp}${groups}${rowEnd}`), check: isNational },
    ],
  };
}

/** The "+" adds: it has an operand before it, and the same space on both its sides. */
function isSum({ text, start, value }: Candidate): boolean {
  const before = text.slice(Math.max(0, start - 3), start);
  return value.startsWith("+") && operandBefore.test(before) && before.endsWith(" ") === (value[1] === " ");
}

/** A 0 and then groups. Bytes in hex and rising pairs, such as months or a lottery draw, can look the same. */
function hasTrunkPrefix(candidate: Candidate): boolean {
  const { value, digits, text, start } = candidate;
  const isIsbn = digits.length === 10 && /\D\d$/.test(value);
  const isZipCode = /^\d{5}-\d{4}$/.test(value);
  if (!hasDigits(candidate, 9, 15) || isIsbn || isZipCode || /^000|^[01]+$/.test(digits)) return false;
  const pairs = value.split(/[ ./-]/);
  if (pairs.some((pair) => pair.length !== 2)) return true;
  const isRising = pairs.every((pair, at) => pair > (pairs[at - 1] ?? ""));
  return (
    pairs.length === 5 && pairs[0] !== "00" && !isRising && !byteBefore.test(text.slice(Math.max(0, start - 4), start))
  );
}
