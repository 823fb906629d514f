import type { PatternType } from "./finder.js";

/** A run of text that has a format's shape, and where it stands. */
export interface Candidate {
  readonly value: string;
  readonly digits: string;
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export interface NumberFormat {
  readonly type: PatternType;
  /** Sticky, and bounded in length. */
  readonly shape: RegExp;
  /** It needs a cue for its type: a label, or any earlier in the sentence. */
  readonly cue?: "label" | "sentence";
  /** The shape is plain enough to be picked out of a row of other numbers. */
  readonly isDistinct?: boolean;
  /** Its last groups may be something else that follows it, so it is also tried without them. */
  readonly mayRunOn?: boolean;
  readonly check?: (candidate: Candidate) => boolean;
}

const numberEnd = String.raw`(?!\w|%(?!['\x22])|[-.:]\d|-[A-Z]{1,8}\d)`;
export const rowEnd = String.raw`(?![ \t]\d{2,4}(?![\w/:]))`;
export const notDate = String.raw`(?!(?:\d\d?[-./]\d\d?[-./](?:19|20)?\d\d|(?:19|20)\d\d[-./]\d\d?[-./]\d\d?|(?:19|20)\d\d ?[-/] ?(?:19|20)\d\d)(?![-./]?\d))`;
export const notTimestamp = String.raw`(?!1[2-9]\d{8}(?:\d{3})?\b)`;
export const notDecimal = String.raw`(?!\+?\d{1,20}\.\d{1,20}(?![-.]?\d))`;
/** Groups parted by any one separator, the same throughout. */
export const oddlyGrouped = String.raw`${notDate}\d{2,6}(?<gap>[\t_*/|~+\\]|\s{1,3}| ?[-.,/|] ?)\d{2,6}(?:\k<gap>\d{2,6}){1,4}`;

export function shape(source: string): RegExp {
  return new RegExp(`(?:${source})${numberEnd}`, "y");
}

/** An extension's digits do not count. */
export function hasDigits({ digits, value }: Candidate, least: number, most: number): boolean {
  const count = digits.length - (/x\D*(\d+)$/.exec(value)?.[1]?.length ?? 0);
  return count >= least && count <= most;
}
