import { validate as insuranceNumber } from "stdnum/lib/cjs/de/svnr.js";
import { validate as dni } from "stdnum/lib/cjs/es/dni.js";
import { validate as nie } from "stdnum/lib/cjs/es/nie.js";
import { validate as hetu } from "stdnum/lib/cjs/fi/hetu.js";
import { validate as hongKongId } from "stdnum/lib/cjs/hk/hkid.js";
import { validate as taiwanId } from "stdnum/lib/cjs/tw/natid.js";
import { cueBefore } from "./cues.js";
import { execAt, type Finder, openTail, type PatternMatch } from "./finder.js";

const birth = String.raw`\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])`;
const end = String.raw`(?![\w]|-\w)`;

const evidentForms: readonly (readonly [source: string, validate?: (value: string) => { isValid: boolean }])[] = [
  [String.raw`[A-CEGHJ-PR-TW-Z]{2} ?\d\d ?\d\d ?\d\d ?[A-D]`], // United Kingdom: National Insurance
  [String.raw`[A-Z]{2}[A-Z9]{3}\d[0156]\d[0-3]\d\d[A-Z][A-Z9]\d[A-Z]{2}`], // and the driving licence
  [String.raw`[A-Z]{3}[ABCFGHJLPT][A-Z]\d{4}[A-Z]|[0-3]\d[A-Z]{5}\d{4}[A-Z][A-Z\d]Z[A-Z\d]`], // India: PAN, GSTIN
  [String.raw`[A-Z]{3} ?[A-Z]{3} ?\d\d[A-EHLMPR-T]\d\d ?[A-Z]\d{3}[A-Z]`], // Italy
  [String.raw`[A-Z]{4}\d{6}[HM][A-Z]{5}[A-Z\d]\d|[A-Z][AEIOUX][A-Z]{2}${birth}[A-Z\d]{2}[\dA]`], // Mexico: CURP, RFC
  [String.raw`[STFGM]\d{7}[A-Z]`], // Singapore
  [String.raw`GHA-\d{9}-\d`], // Ghana
  [String.raw`\d\d\.?\d{3}\.?\d{3}-?[A-Z]`, dni], // Spain
  [String.raw`[XYZ]-?\d{7}-?[A-Z]`, nie],
  [String.raw`\d\d ?\d{6} ?[A-Z] ?\d{3}`, insuranceNumber], // Germany
  [String.raw`\d{6}[-A]\d{3}[\dA-Y]`, hetu], // Finland
  [String.raw`[A-Z][12]\d{8}`, taiwanId],
  [String.raw`[A-Z]{1,2}\d{6}\([\dA]\)`, hongKongId],
  [String.raw`[A-Z\d][A-Z\d<]{8}\d[A-Z<]{3}\d{7}[MFX<]\d{7}[A-Z\d<]{15}\d`], // the last line of any passport's photo page
];
const evident = evidentForms.map(([source, validate]) => ({ shape: new RegExp(`(?:${source})${end}`, "y"), validate }));

const part = String.raw`[A-Za-z]{0,9}\d[A-Za-z\d]{0,19}`;
// Parts with digits in them. A few letters may stand apart before, between or after them.
const named = new RegExp(
  String.raw`(?:[A-Z]{1,5}[ -]{1,2}|[a-z]{1,3}-)?${part}(?:(?:[./-]|-[A-Z]{1,3}-| (?:[A-Z]{1,2} )?(?=[A-Z]{0,3}\d))${part}){0,5}(?:-[A-Z]{1,3}| [A-D](?! [a-z])|\([\dA]\))?(?!\w)`,
  "y",
);
// Four digits close together are far cheaper to search for than the letters that may come before them.
const digits = /\d(?:[A-Za-z<]{0,3}[ ./-]?[A-Z]{0,2}\d){3}/g;
const longestLead = 24;
const opening =
  /\b(?<!\d\.|[\u00c0-\u024f\u1e00-\u1eff])(?:[A-Z]{1,5}[ -]{1,2}(?:[A-Z]{3} )?|[a-z]{1,3}-)?(?=[A-Za-z]{0,9}\d(?:[A-Za-z<]{0,3}[ ./-]?[A-Z]{0,2}\d){3})\w/y;
const openId = /\b(?:[A-Z]{1,5}[ -]+|\w*\d[\w./<()-]* )+$/g;
const longestId = 26;
const longestReach = 100;

/** National ids with letters in them, and passports and licences that a cue names. */
export const letteredIds: Finder = {
  find(text, from, found) {
    for (let at = from, near = execAt(digits, text, at); near; near = execAt(digits, text, at)) {
      const end = near.index + 1;
      for (at = Math.max(at, near.index - longestLead); at < end; ) {
        const match = execAt(opening, text, at) ? idAt(text, at) : undefined;
        if (match) found.push(match);
        at = match?.end ?? at + 1;
      }
    }
  },
  undecided: (text, from) => openTail(openId, text, from, longestReach),
};

function idAt(text: string, start: number): PatternMatch | undefined {
  const value = evidentIdAt(text, start) ?? namedIdAt(text, start);
  return value === undefined ? undefined : { type: "national-id", start, end: start + value.length };
}

function evidentIdAt(text: string, start: number): string | undefined {
  for (const { shape, validate } of evident) {
    const value = execAt(shape, text, start)?.[0];
    if (!value || (validate && !validate(validate === hetu ? value : value.replace(/[ .()-]/g, "")).isValid)) continue;
    return cueBefore(text, start)?.type === "other" ? undefined : value;
  }
  return undefined;
}

function namedIdAt(text: string, start: number): string | undefined {
  const value = execAt(named, text, start)?.[0];
  if (
    !value ||
    value.length < 6 ||
    value.length > longestId ||
    !/[a-z(]/i.test(value) ||
    /^\d+(?:st|nd|rd|th)\b|^\d{4}-\d\d-\d\dT/.test(value)
  )
    return undefined;
  const cue = cueBefore(text, start);
  if (cue?.type !== "national-id" || (!cue.isLabel && /[a-z]{3}/.test(value))) return undefined;
  // Capitals that stand apart may be the cue itself, as in "passport NO 123456".
  const lead = /^[A-Z]+[ -]+/.exec(value)?.[0];
  return lead && (/^(?:NO|NR|ID|IS) /.test(lead) || isOwnLabel(text, start, lead)) ? undefined : value;
}

function isOwnLabel(text: string, start: number, lead: string): boolean {
  return cueBefore(text.slice(start, start + lead.length), lead.length) !== undefined;
}
