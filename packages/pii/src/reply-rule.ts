import type { ScanRule } from "@llayer/core/kit";
import { combine, type Finder, type Source } from "./finder.js";
import type { Detection } from "./options.js";

const standInShape = /<[A-Z][A-Z\d_]{0,39}_[\da-f]{1,16}>/g;
const maxStandInLength = 59;
const letterOrDigit = /[\p{L}\p{N}]/u;
const standInType = "";

/** Finds the given placeholders, and holds back only a tail that begins one. */
export function placeholderSource(values: ReadonlyMap<string, string>): Source {
  const openings = [...new Set([...values.keys()].map((key) => key.slice(0, key.lastIndexOf("_") + 1)))];
  return {
    context: 0,
    find(text, from) {
      const found: Detection[] = [];
      standInShape.lastIndex = from;
      for (let match = standInShape.exec(text); match; match = standInShape.exec(text)) {
        if (values.has(match[0])) found.push({ type: standInType, start: match.index, end: standInShape.lastIndex });
      }
      return found;
    },
    undecided(text, from) {
      const end = text.slice(Math.max(from, text.length - maxStandInLength));
      const bracket = end.lastIndexOf("<");
      if (bracket < 0) return text.length;
      const tail = end.slice(bracket);
      const begins = (opening: string): boolean =>
        opening.startsWith(tail) || (tail.startsWith(opening) && /^[\da-f]+$/.test(tail.slice(opening.length)));
      return openings.some(begins) ? text.length - tail.length : text.length;
    },
  };
}

/**
 * Hides what the model produced and restores placeholders in one rule, so that neither sees the other's work. A span
 * may take in a placeholder ("password: <SECRET_1>"): then only the rest of it is hidden.
 */
export function hidingRule(
  standIns: Source,
  finder: Finder,
  restore: (placeholder: string) => string,
  hide: (type: string) => string,
): ScanRule<Detection> {
  const both = combine([finder, standIns]);
  return {
    ...both,
    replace(matched, { type }) {
      if (finder.isAllowed(matched)) return matched.replace(standInShape, restore);
      const inside = standIns.find(matched, 0);
      if (inside.length === 0) return hide(type);
      const rest = (text: string): string => (letterOrDigit.test(text) ? hide(type || "pii") : text);
      let result = "";
      let at = 0;
      for (const { start, end } of inside) {
        result += rest(matched.slice(at, start)) + restore(matched.slice(start, end));
        at = end;
      }
      return result + rest(matched.slice(at));
    },
  };
}
