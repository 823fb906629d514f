import { isDni } from "./checksums.js";
import { cueBefore } from "./cues.js";
import { execAt, type Finder, openTail } from "./finder.js";

const selfEvident = [
  String.raw`[A-CEGHJ-PR-TW-Z]{2} ?\d\d ?\d\d ?\d\d ?[A-D]`, // UK National Insurance
  String.raw`[A-Z]{3}[ABCFGHJLPT][A-Z]\d{4}[A-Z]`, // Indian PAN
  String.raw`[A-Z]{6}\d\d[A-EHLMPR-T]\d\d[A-Z]\d{3}[A-Z]`, // Italian codice fiscale
  String.raw`[A-Z]{4}\d{6}[HM][A-Z]{5}[A-Z\d]\d`, // Mexican CURP
].join("|");
const spanish = String.raw`(?:[XYZ]-?\d{7}|\d{8})-?[A-Z]`;
const onlyByCue = String.raw`[A-Z]{2} \d\d \d\d \d\d [A-D]|(?=[A-Z\d-]{0,8}\d\d)(?=\d{0,12}[A-Z])[A-Z\d]{4,20}(?:-\d{2,6}){0,4}`;
const candidate = new RegExp(String.raw`\b(?:(${selfEvident})|(${spanish})|${onlyByCue})\b`, "y");
// Far cheaper to search for than the formats themselves.
const opening = /[A-Z\d](?<!\w.)[A-Z\d-][A-Z\d -][A-Z\d]/g;
const openInsuranceNumber = /\b[A-Z]{2} ?(?:\d\d? ?){0,3}[A-D]?$/g;

/** National ids with letters in them, and passports and licences that a cue names. */
export const letteredIds: Finder = {
  types: ["national-id"],
  find(text, from, found) {
    for (let next = execAt(opening, text, from); next; ) {
      const start = next.index;
      const length = idAt(text, start)?.length;
      if (length) found.push({ type: "national-id", start, end: start + length });
      next = execAt(opening, text, start + (length ?? 1));
    }
  },
  undecided: (text, from) => openTail(openInsuranceNumber, text, from, 16),
};

function idAt(text: string, start: number): string | undefined {
  const match = execAt(candidate, text, start);
  if (!match || match[0].length < 6) return undefined;
  const cue = cueBefore(text, start);
  const isEvident = match[1] !== undefined || (match[2] !== undefined && isDni(match[0]));
  return cue === "national-id" || (isEvident && cue !== "other") ? match[0] : undefined;
}
