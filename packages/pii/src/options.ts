import type { By } from "@llayer/core";
import { accepts, isRecord, type Rule } from "@llayer/core/kit";
import { optionalPatternTypes, patternTypes } from "./patterns/index.js";

export type PiiType = (typeof patternTypes)[number] | (typeof optionalPatternTypes)[number] | "name" | "address";

/** Offsets are in UTF-16 units, and `end` is exclusive. */
export interface Detection {
  readonly type: string;
  readonly start: number;
  readonly end: number;
}

/** Finds personal data in a whole text. If it throws, so does the call. */
export type Detector = (
  text: string,
  context: { readonly signal?: AbortSignal },
) => readonly Detection[] | PromiseLike<readonly Detection[]>;

export interface FinderOptions {
  /** The built-in types to find. Default: all but "name", "address", "birth-date" and "bank-account". */
  readonly types?: readonly PiiType[];
  /** Countries, such as "US", whose phone numbers count with no cue, however they are written. Default: none. */
  readonly phoneCountries?: readonly string[];
  /** Leaves private and reserved IP addresses alone, such as 10.0.1.40. Default: false. */
  readonly publicIpsOnly?: boolean;
  /** Types of your own, by name: `{ employee_id: /EMP-\d{6}/ }`. */
  readonly patterns?: Readonly<Record<string, RegExp>>;
  /** The most characters that one of `patterns` reads, and so how many a stream holds back for it. Default: 128. */
  readonly maxPatternLength?: number;
  /** Values to leave alone: whole strings in any letter case, or expressions tested against the value. */
  readonly allow?: readonly (string | RegExp)[];
}

export interface DetectOptions extends FinderOptions {
  /** Further detectors, such as `presidio({ url })`. All that they find counts, whatever `types` says. */
  readonly detectors?: readonly Detector[];
}

export interface RedactOptions extends DetectOptions {
  /** `[EMAIL]`, `<EMAIL_1>`, a keyed hash, or an error. Default: "mask". */
  readonly mode?: "placeholder" | "mask" | "hash" | "block";
  /** The secret of "hash" mode, of at least 16 characters. */
  readonly hashKey?: string;
}

export interface PiiOptions extends RedactOptions {
  /** `<EMAIL_1>`, restored in the reply; `[EMAIL]`; a keyed hash; or an error. Default: "placeholder". */
  readonly mode?: "placeholder" | "mask" | "hash" | "block";
  /** Also masks what the model itself produces, or in "block" mode refuses it. Default: false. */
  readonly output?: boolean;
  /**
   * A `metadata` key, such as "user", or a function. What was hidden for that caller is hidden in their later requests
   * too, with or without its cue. It is kept in this process's memory. Default: none.
   */
  readonly rememberBy?: By;
  /** Milliseconds after a caller's last request for which their values are remembered. Default: 3,600,000, an hour. */
  readonly rememberMs?: number;
}

export const builtInTypes: readonly PiiType[] = [...patternTypes, ...optionalPatternTypes, "name", "address"];
export const typeName = /^[A-Za-z][\w-]{0,39}$/;

const expression: Rule = { expected: "a regular expression", test: (value) => value instanceof RegExp };

// `Intl` knows the countries before the phone library has loaded. It also reads "UK" as "GB", which that does not.
function isCountry(value: unknown): boolean {
  if (typeof value !== "string" || !/^[A-Z]{2}$/.test(value)) return false;
  const name = new Intl.DisplayNames("en", { type: "region", fallback: "none" }).of(value);
  return name !== undefined && new Intl.Locale(`und-${value}`).region === value;
}

const ruleOptionRules = {
  types: accepts.list(accepts.oneOf(...builtInTypes)),
  phoneCountries: accepts.list({
    expected: 'the two capitals of a country, such as "GB"',
    test: isCountry,
  }),
  publicIpsOnly: accepts.boolean,
  patterns: {
    expected: "an object of regular expressions, each named by a letter and up to 39 more letters, digits, _ or -",
    test: (value: unknown): boolean =>
      isRecord(value) &&
      !expression.test(value) &&
      Object.entries(value).every(([name, pattern]) => typeName.test(name) && expression.test(pattern)),
  },
  maxPatternLength: accepts.integer(1),
  allow: accepts.list(accepts.either(accepts.text, expression)),
};

export const detectOptionRules = { ...ruleOptionRules, detectors: accepts.list(accepts.function) };

export function redactOptionRules(options: RedactOptions | undefined): Record<keyof RedactOptions, Rule> {
  const isHashed = options?.mode === "hash";
  return {
    ...detectOptionRules,
    mode: accepts.oneOf("placeholder", "mask", "hash", "block"),
    hashKey: {
      expected: isHashed ? "a secret of at least 16 characters" : 'left out unless "mode" is "hash"',
      test: (value) => isHashed && typeof value === "string" && value.length >= 16,
      required: isHashed,
    },
  };
}
