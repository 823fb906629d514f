import type { CountryCode } from "libphonenumber-js/max";

// Some plan among the world's 245 takes almost any number. How a number is written says which few to ask.

type Countries = readonly CountryCode[];

/** Populous countries whose numbers are written with no 0 before them. */
export const withoutPrefix: Countries = ["US", "IN", "CN", "BR", "RU", "MX", "ES", "IT", "CO", "PL", "TR"];

/** By the lengths of the groups. */
const groupings: Readonly<Record<string, Countries>> = {
  "5 5": ["IN"],
  "3 4 4": ["CN"],
  "2 4 4": ["MX", "BR"],
  "2 5 4": ["BR"],
  "1 3 3 2 2": ["RU", "TR"],
  "1 3 3 4": ["RU"],
  "3 3 2 2": ["RU", "TR"],
  "3 2 2 2": ["ES"],
  "2 3 2 2": ["ES", "PL"],
  "3 7": ["IT"],
};

export function countriesGrouping(value: string): Countries {
  // Not a decimal, a range of round numbers or two numbers that are close together.
  if (/[./]|000[ -]\d+000$|^(\d\d)\d{3}[ -]\1|^[1-5]\d{4}[ -]/.test(value)) return [];
  return groupings[(value.match(/\d+/g) ?? []).map((group) => group.length).join(" ")] ?? [];
}

/** A mobile number in one run of digits. With no 0 before it, the script of the text before must name the country. */
const mobiles: readonly (readonly [form: RegExp, countries: Countries, script?: RegExp])[] = [
  [/^01\d{9,10}$/, ["DE", "KR", "BD", "EG"]],
  [/^03\d{9}$/, ["PK"]],
  [/^05\d{9}$/, ["TR"]],
  [/^0[3-5]\d{8}$/, ["VN", "SA", "AU"]],
  [/^0[67]\d{8}$/, ["FR", "ZA", "KE"]],
  [/^0[89]\d{8}$/, ["TH", "VN"]],
  [/^07\d{9}$/, ["GB", "NG"]],
  [/^08\d{9,11}$/, ["ID", "NG", "JP"]],
  [/^09\d{9}$/, ["JP", "PH", "IR", "IN"]],
  [/^1\d{10}$/, ["CN"], /\p{Script=Han}/u],
  [/^[6-9]\d{9}$/, ["IN"], /[\u0900-\u0d7f]/],
  [/^[78]9\d{9}$/, ["RU"], /\p{Script=Cyrillic}/u],
];

export function countriesOfMobile(digits: string, textBefore: string): Countries {
  return mobiles.find(([form, , script]) => form.test(digits) && (script?.test(textBefore) ?? true))?.[1] ?? [];
}
