import { countrySpecs, ValidationErrorsIBAN, validateIBAN } from "ibantools";
import { cueBefore } from "./cues.js";
import { execAt, type Finder, findAtOpenings, openTail, type PatternMatch } from "./finder.js";

const gap = String.raw`(?:[\s._-]| {2}|\r\n)?`;
const shapes = new Map<string, RegExp>();
for (const [country, { chars }] of Object.entries(countrySpecs)) {
  if (chars) shapes.set(country, new RegExp(String.raw`\w\w ?\d\d(?:${gap}[a-z\d]){${chars - 4}}\b`, "iy"));
}
const opening = /\b(?:[a-zA-Z][a-zA-Z]\d\d|[A-Z][A-Z] \d\d)/g;
const mistyped = /\w{4}(?:[ -]?[A-Z]{4})?(?:[ -]?[A-Z]{0,3}\d){7,30}[A-Z]{0,3}\b/y;
const openIban = /\b(?:[A-Z]{2} $|(?:[a-zA-Z]{2}|[A-Z]{2} )\d\d[\w\s.-]*$)/g;
const longestReach = 164;

export const ibans: Finder = {
  find: findAtOpenings(opening, ibanAt),
  undecided(text, from) {
    let start = openTail(openIban, text, from, longestReach);
    while (start < text.length && !shapeAt(text, start)) start = openTail(openIban, text, start + 1, longestReach);
    return start;
  },
};

function shapeAt(text: string, start: number): RegExp | undefined {
  return shapes.get(text.slice(start, start + 2).toUpperCase());
}

function ibanAt(text: string, start: number): PatternMatch | undefined {
  const shape = shapeAt(text, start);
  if (!shape) return undefined;
  const whole = execAt(shape, text, start)?.[0];
  if (whole && /\d{3}/.test(whole) && isIban(whole)) return { type: "iban", start, end: start + whole.length };
  const loose = execAt(mistyped, text, start)?.[0];
  const cue = loose && cueBefore(text, start)?.type;
  return loose && (cue === "iban" || cue === "bank-account")
    ? { type: "iban", start, end: start + loose.length }
    : undefined;
}

/** The IBAN's own checksum is proof enough, whatever the country's older check digits say. */
function isIban(value: string): boolean {
  const { errorCodes } = validateIBAN(value.replace(/[\s._-]/g, "").toUpperCase());
  return errorCodes.every((code) => code === ValidationErrorsIBAN.WrongAccountBankBranchChecksum);
}
