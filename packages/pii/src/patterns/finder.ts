export const patternTypes = ["email", "phone", "card", "iban", "ssn", "national-id", "ip", "secret"] as const;
/** Found only when asked for. */
export const optionalPatternTypes = ["birth-date", "bank-account"] as const;
export type PatternType = (typeof patternTypes)[number] | (typeof optionalPatternTypes)[number];

export interface PatternMatch {
  readonly type: PatternType;
  readonly start: number;
  readonly end: number;
}

/** How far any finder looks back from the start of a match, in characters. */
export const patternContext = 128;

/** Finds one family of values in folded text. What it finds must not depend on where the search began. */
export interface Finder {
  find(text: string, from: number, found: PatternMatch[]): void;
  /** For values that can hold white space: where one begins that more text could change, or `text.length`. */
  undecided?(text: string, from: number): number;
}

/** Runs a global or sticky pattern from an offset. */
export function execAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Where a global pattern that ends in `$` matches within the last `reach` characters, or `text.length`. */
export function openTail(pattern: RegExp, text: string, from: number, reach: number): number {
  return execAt(pattern, text, Math.max(from, text.length - reach))?.index ?? text.length;
}

/** Asks `valueAt` wherever the global pattern `opening` matches, and goes on after each value. */
export function findAtOpenings(
  opening: RegExp,
  valueAt: (text: string, start: number) => PatternMatch | undefined,
): Finder["find"] {
  return (text, from, found) => {
    for (let next = execAt(opening, text, from); next; ) {
      const match = valueAt(text, next.index);
      if (match) found.push(match);
      next = execAt(opening, text, match?.end ?? next.index + 1);
    }
  };
}
