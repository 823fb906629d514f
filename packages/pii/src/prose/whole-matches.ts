import { execAt, openTail } from "../patterns/finder.js";
import { addressLabel, labelledAddress, scriptAddresses } from "./address-patterns.js";
import type { ProseMatch } from "./prose.js";
import { lookBehind } from "./reader.js";
import { scriptNames } from "./script-names.js";

const caseless = String.raw`\u0590-\u06ff\u0900-\u0eff\u3005\u3012\u3040-\u9fff\uac00-\ud7af`;
const hasCaseless = new RegExp(`[${caseless}]`, "g");
// A house number may come before the first such letter.
const opening = new RegExp(String.raw`[\d/,]{0,10} ?[${caseless}]|\d[\d/,]{0,9} ?$`, "g");
const longestName = 80;
const longestAddress = 300;
const longestLabelled = 150;

/** The names and addresses that are matched by a pattern, and not word by word. */
export function findWhole(text: string, types: ReadonlySet<string>, from: number): ProseMatch[] {
  const found: ProseMatch[] = [];
  if (types.has("address")) {
    for (const start of labelEnds(text, from)) {
      const value = execAt(labelledAddress, text, start)?.[0];
      if (value && /\d/.test(value) && /\p{L}{3}/u.test(value))
        found.push({ type: "address", start, end: start + value.length });
    }
  }
  if (!execAt(hasCaseless, text, from)) return found;
  for (const [type, patterns] of [
    ["name", scriptNames],
    ["address", scriptAddresses],
  ] as const) {
    for (const pattern of types.has(type) ? patterns : []) {
      for (let match = execAt(pattern, text, from); match; match = pattern.exec(text)) {
        found.push({ type, start: match.index, end: pattern.lastIndex });
      }
    }
  }
  return found;
}

/** None of them runs past the end of a sentence, or of a line unless a postcode ends it. */
export function wholeUndecided(text: string, types: ReadonlySet<string>, from: number): number {
  const hasAddresses = types.has("address");
  const earliest = Math.max(from, text.length - (hasAddresses ? longestAddress : longestName));
  const lastClause = earliest + (/^.*(?:[。।]|[^\d\r]\r?\n)/s.exec(text.slice(earliest))?.[0].length ?? 0);
  const open = openTail(opening, text, lastClause, longestAddress);
  if (!hasAddresses) return open;
  const [labelled = open] = labelEnds(text, Math.max(lastClause, text.length - longestLabelled));
  return Math.min(open, labelled);
}

function* labelEnds(text: string, from: number): Generator<number> {
  for (let at = Math.max(0, from - lookBehind / 2); execAt(addressLabel, text, at); ) {
    at = addressLabel.lastIndex;
    if (at >= from) yield at;
  }
}
