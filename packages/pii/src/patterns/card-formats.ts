import { passesLuhn } from "./checksums.js";
import {
  type Candidate,
  hasDigits,
  type NumberFormat,
  notDate,
  notTimestamp,
  oddlyGrouped,
  rowEnd,
  shape,
} from "./number-format.js";
import { isConstant } from "./quantities.js";

const grouped = String.raw`\d{4}(?:(?:[.-]| - | {1,2})\d{4}){3}|\d{4}[ -]\d{6}[ -]\d{4,5}`;
// A line may wrap anywhere in it, but four lines of one number each are a list.
const wrapped = String.raw`(?=[\d\r\n]{4,16} )\d{4}(?:(?: | ?\r?\n)\d{4}){3}`;
// The last part of a path is a record's id.
const unbroken = String.raw`(?<![a-z]/)\d{12,19}`;
const anyGrouping = shape(String.raw`${notDate}${notTimestamp}\d(?:[ -]?\d){11,18}`);
const issuer =
  /^(?:4\d{12}(?:\d{3}){0,2}|(?:5[0-8]|6\d|2[2-7]|35|8[12])\d{14}|3[04-9]\d{12,13}|(?:1800|2131)\d{11}|(?:50[123]|6[237]\d)\d{9,16})$/;

function isCard({ digits }: Candidate): boolean {
  return issuer.test(digits) && passesLuhn(digits) && !isConstant(digits);
}

/** With a label, even a mistyped number counts. */
export const labelledCards: readonly NumberFormat[] = [
  { type: "card", shape: shape(String.raw`\d{4}(?:[ -]\d{4}){3}[ -]\d{3}`), check: isCard },
  { type: "card", cue: "sentence", shape: shape(String.raw`62\d\d(?: \d{4}){3} \d{3}|${grouped}|${wrapped}`) },
  { type: "card", cue: "label", shape: anyGrouping },
  {
    type: "card",
    cue: "sentence",
    shape: anyGrouping,
    check: ({ digits }) => passesLuhn(digits) || /^\d{15,16}$/.test(digits),
  },
  {
    type: "card",
    cue: "sentence",
    shape: shape(oddlyGrouped),
    mayRunOn: true,
    check: (candidate) => hasDigits(candidate, 14, 16),
  },
];

export const evidentCards: readonly NumberFormat[] = [
  { type: "card", isDistinct: true, shape: shape(`${grouped}|${unbroken}`), check: isCard },
  {
    type: "card",
    shape: shape(String.raw`(?:\d{4}(?<gap>[\t_/]| {3}| [/|] )\d{4}(?:\k<gap>\d{4}){2}|${wrapped})${rowEnd}`),
    check: isCard,
  },
];
