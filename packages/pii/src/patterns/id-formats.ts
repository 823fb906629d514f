import { validate as cuit } from "stdnum/lib/cjs/ar/cuit.js";
import { validate as belgianNumber } from "stdnum/lib/cjs/be/nn.js";
import { validate as cnpj } from "stdnum/lib/cjs/br/cnpj.js";
import { validate as cpf } from "stdnum/lib/cjs/br/cpf.js";
import { validate as ahv } from "stdnum/lib/cjs/ch/ssn.js";
import { validate as rut } from "stdnum/lib/cjs/cl/rut.js";
import { validate as residentId } from "stdnum/lib/cjs/cn/ric.js";
import { validate as steuerId } from "stdnum/lib/cjs/de/idnr.js";
import { validate as nir } from "stdnum/lib/cjs/fr/nir.js";
import { validate as aadhaar } from "stdnum/lib/cjs/in/aadhaar.js";
import { validate as pesel } from "stdnum/lib/cjs/pl/pesel.js";
import { validate as cnp } from "stdnum/lib/cjs/ro/cnp.js";
import { validate as thaiId } from "stdnum/lib/cjs/th/idnr.js";
import { validate as kimlik } from "stdnum/lib/cjs/tr/tckimlik.js";
import { isMyNumber, isNhsNumber, isSnils, passesLuhn } from "./checksums.js";
import { type Candidate, hasDigits, type NumberFormat, notDate, oddlyGrouped, rowEnd, shape } from "./number-format.js";
import { isConstant, isInProse } from "./quantities.js";

type Check = (candidate: Candidate) => boolean;

const month = "(?:0[1-9]|1[0-2])";
const day = String.raw`(?:0[1-9]|[12]\d|3[01])`;
const birth = String.raw`\d\d${month}${day}`;

function passes(...validators: ((value: string) => { isValid: boolean })[]): Check {
  return ({ value }) => validators.some((validate) => validate(value.replace(/[ ./-]/g, "").toUpperCase()).isValid);
}

const luhn: Check = ({ digits }) => passesLuhn(digits);

/** Ids that their grouping gives away, with their checksum where they have one. */
const grouped: readonly (readonly [source: string, check?: Check])[] = [
  [String.raw`\d{3}\.\d{3}\.\d{3}-\d\d|\d{9}-\d\d`, passes(cpf)], // Brazil
  [String.raw`\d\d\.\d{3}\.\d{3}/\d{4}-\d\d`, passes(cnpj)],
  [String.raw`[2-9]\d{3}[ -]\d{4}[ -]\d{4}`, passes(aadhaar)], // India
  [String.raw`(?<=[\u3040-\u30ff][^\n]{0,12})\d{4}[ -]\d{4}[ -]\d{4}`, ({ digits }) => isMyNumber(digits)], // Japan
  [String.raw`[1-8]\d{5}(?:19|20)\d{9}[\dXx]`, passes(residentId)], // China
  [String.raw`\d\d\.\d{3}\.\d{3}\.\d-\d{3}\.\d{3}`], // Indonesia: NPWP
  [String.raw`[1-7]\d{4}-\d{7}-\d`], // Pakistan
  [String.raw`\d{3}-\d{3}-\d{3}[ -]\d\d`, ({ digits }) => isSnils(digits)], // Russia
  [String.raw`\d\d \d{3} \d{3} \d{3}`, passes(steuerId)], // Germany
  [String.raw`[1-8][ -]\d{4}[ -]\d{5}[ -]\d\d[ -]\d`, passes(thaiId)],
  [String.raw`\d{3}[ -]\d{3}[ -]\d{4}`, ({ digits }) => isNhsNumber(digits)], // United Kingdom
  [String.raw`[12][ .]\d\d[ .]\d\d[ .](?:\d\d|2[AB])[ .]\d{3}[ .]\d{3}[ .]\d\d`, passes(nir)], // France
  [String.raw`${birth}-[1-8]\d{6}`], // South Korea
  [String.raw`(?:2[0347]|3[034])-\d{8}-\d`, passes(cuit)], // Argentina
  [String.raw`[1-79]\d\d-\d{3}-\d{3}`, luhn], // Canada
  [String.raw`${birth}-\d\d-\d{4}`], // Malaysia
  [String.raw`\d\d?\.\d{3}\.\d{3}-[\dKk]`, passes(rut)], // Chile
  [String.raw`\d\d\.\d\d\.\d\d-\d{3}\.\d\d`, passes(belgianNumber)],
  [String.raw`(?:19|20)?${birth}[-+]\d{4}`, ({ digits }) => passesLuhn(digits.slice(-10))], // Sweden
  [String.raw`784-(?:19|20)\d\d-\d{7}-\d`], // United Arab Emirates
  [String.raw`756\.\d{4}\.\d{4}\.\d\d`, passes(ahv)], // Switzerland
];

/** Plain runs of digits. About one random number in a hundred passes each test, so they count only in prose. */
const plain: readonly (readonly [source: string, check?: Check])[] = [
  [String.raw`\d{11}`, passes(cpf, kimlik, steuerId)],
  [String.raw`\d\d[0-3]\d${day}\d{5}`, passes(pesel)],
  [String.raw`${birth}\d{4}[01]8\d`, luhn], // South Africa
  [String.raw`[256]${birth}\d{6}`, passes(cnp)], // Romania
  [String.raw`[23]${birth}(?:0[1-4]|[12]\d|3[1-5]|88)\d{5}`], // Egypt
  [String.raw`[12]\d\d${month}\d{10}`, passes(nir)],
  [String.raw`(?:1[1-9]|21|3[1-6]|5[1-3]|6[1-5]|7[1-6]|8[12]|9[1-6])[0-27]\d[0-4]\d[0-7]\d${month}\d\d00\d\d`], // Indonesia
];

export const evidentIds: readonly NumberFormat[] = [
  { type: "ssn", shape: shape(String.raw`(?<![<>=~^@/])(?!000|666|9)\d{3}(?<gap>[ .])\d\d\k<gap>\d{4}${rowEnd}`) },
  ...grouped.map(
    ([source, check]): NumberFormat => ({ type: "national-id", shape: shape(`(?:${source})${rowEnd}`), check }),
  ),
  ...plain.map(
    ([source, check]): NumberFormat => ({
      type: "national-id",
      shape: shape(source),
      check: (candidate) =>
        isInProse(candidate.text, candidate.start) && !isConstant(candidate.digits) && (check?.(candidate) ?? true),
    }),
  ),
];

export const evidentSsn: NumberFormat = {
  type: "ssn",
  isDistinct: true,
  shape: shape(String.raw`(?!000)\d{3}-\d\d-\d{4}`),
};

const digitGroups = (least: number, most: number): string =>
  String.raw`${notDate}\d(?:(?:[ ./-]| № ?| - )?\d){${least - 1},${most - 1}}`;

/** After its name a number counts whatever its checksum says, since a mistyped id gives away nearly as much. */
export function namedIds(cue: "label" | "sentence"): NumberFormat[] {
  const least = cue === "label" ? 6 : 7;
  const isNotRound: Check = ({ value }) => cue === "label" || !/000$/.test(value);
  return [
    { type: "ssn", cue, shape: shape(String.raw`${notDate}\d{3}[ .-]?\d\d[ .-]?\d{4}|${digitGroups(8, 15)}`) },
    { type: "ssn", cue, shape: shape(oddlyGrouped), mayRunOn: true, check: (candidate) => hasDigits(candidate, 9, 9) },
    { type: "national-id", cue, shape: shape(`${digitGroups(least, 20)}(?:-?[XxKk])?`), check: isNotRound },
    { type: "national-id", cue, shape: shape(oddlyGrouped), check: (candidate) => hasDigits(candidate, 9, 16) },
    {
      type: "bank-account",
      cue,
      shape: shape(String.raw`\d\d-\d\d-\d\d(?: \d{8})?|(?!\d+\.\d\d\b)${digitGroups(least, 26)}`),
      check: isNotRound,
    },
  ];
}
