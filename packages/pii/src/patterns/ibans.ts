import { passesMod97 } from "./checksums.js";
import { cueBefore } from "./cues.js";
import { execAt, type Finder, openTail } from "./finder.js";

// The countries of the IBAN registry, by the length of their numbers.
const countriesByLength: Readonly<Record<number, string>> = {
  15: "NO",
  16: "BE",
  18: "DK FI FK FO GL NL SD",
  19: "MK SI",
  20: "AT BA EE KZ LT LU MN XK",
  21: "CH HR LI LV",
  22: "BG BH CR DE GB GE IE ME RS VA",
  23: "AE GI IL IQ OM SO TL",
  24: "AD CZ ES MD PK RO SA SE SK TN VG",
  25: "LY PT ST",
  26: "IS TR",
  27: "BI DJ FR GR IT MC MR SM",
  28: "AL AZ BY CY DO GT HN HU LB NI PL SV",
  29: "BR EG PS QA UA",
  30: "JO KW MU YE",
  31: "MT SC",
  32: "LC",
  33: "RU",
};
const shapes = new Map(
  Object.entries(countriesByLength).flatMap(([length, countries]) => {
    const shape = new RegExp(String.raw`\w{4}(?:[ -]?[a-z\d]){${Number(length) - 4}}\b`, "iy");
    return countries.split(" ").map((country) => [country, shape] as const);
  }),
);
const opening = /\b[a-z][a-z]\d\d(?=[ -]?[a-z\d]{3})/gi;
const mistyped = /\w{4}(?:[ -]?[A-Z]{4})?(?:[ -]?[A-Z]{0,3}\d){7,30}[A-Z]{0,3}\b/y;
const openIban = /\b[a-z]{2}\d\d[a-z\d -]*$/gi;
const longestReach = 164;

export const ibans: Finder = {
  types: ["iban"],
  find(text, from, found) {
    for (let match = execAt(opening, text, from); match; ) {
      const start = match.index;
      const length = ibanAt(text, start)?.length;
      if (length) found.push({ type: "iban", start, end: start + length });
      match = execAt(opening, text, start + (length ?? 1));
    }
  },
  undecided(text, from) {
    let start = openTail(openIban, text, from, longestReach);
    while (start < text.length && !shapeAt(text, start)) start = openTail(openIban, text, start + 1, longestReach);
    return start;
  },
};

function shapeAt(text: string, start: number): RegExp | undefined {
  return shapes.get(text.slice(start, start + 2).toUpperCase());
}

function ibanAt(text: string, start: number): string | undefined {
  const shape = shapeAt(text, start);
  if (!shape) return undefined;
  const value = execAt(shape, text, start)?.[0];
  if (value && /\d{3}/.test(value) && passesMod97(value.replace(/[ -]/g, ""))) return value;
  const loose = execAt(mistyped, text, start)?.[0];
  return loose && cueBefore(text, start) === "iban" ? loose : undefined;
}
