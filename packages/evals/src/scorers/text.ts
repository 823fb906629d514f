import { checkOptions } from "@llayer/core/kit";
import type { Scorer } from "../run.js";
import { asText, comparable, expectedOf, sameValue, type TextMatchOptions, textMatchRules } from "./expected.js";
import { jsonIn } from "./json.js";

/**
 * Passes where the output is the expected text, outer space aside. An expected list or object is compared as JSON.
 *
 * @example
 * const scorers = { exact: exact({ ignoreCase: true }) };
 */
export function exact(options: TextMatchOptions = {}): Scorer {
  checkOptions("exact", options, textMatchRules);
  return (sample) => {
    const expected = expectedOf(sample);
    if (typeof expected === "object") return sameValue(jsonIn(sample.output), expected, options);
    return sameValue(sample.output, asText(expected), options);
  };
}

/**
 * Passes where the output holds the expected text. For an expected list, the score is the share found.
 *
 * @example
 * const scorers = { mentions: contains() };
 */
export function contains(options: TextMatchOptions = {}): Scorer {
  checkOptions("contains", options, textMatchRules);
  return (sample) => {
    const wanted = [expectedOf(sample)].flat().map((item) => comparable(asText(item), options));
    if (wanted.length === 0 || wanted.includes("")) {
      throw new TypeError(`Case "${sample.case.id}" expects an empty text, which every output contains.`);
    }
    const output = comparable(sample.output, options);
    return wanted.filter((text) => output.includes(text)).length / wanted.length;
  };
}

/**
 * Passes where the trimmed output matches. With no argument, each case's `expected` is the regular expression.
 *
 * @example
 * const scorers = { isoDate: pattern(/^\d{4}-\d\d-\d\d$/) };
 */
export function pattern(expression?: RegExp): Scorer {
  if (expression !== undefined && !(expression instanceof RegExp)) {
    throw new TypeError(`pattern: it takes a regular expression, but got ${typeof expression}.`);
  }
  // `search` ignores the position that a global expression remembers.
  return (sample) => sample.output.trim().search(expression ?? new RegExp(asText(expectedOf(sample)))) >= 0;
}
