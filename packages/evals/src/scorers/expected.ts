import { accepts, isRecord } from "@llayer/core/kit";
import type { Sample } from "../run.js";

export interface TextMatchOptions {
  /** Whether "Yes" matches "yes". Default: false. */
  readonly ignoreCase?: boolean;
}

export const textMatchRules = { ignoreCase: accepts.boolean };

export function expectedOf(sample: Sample): unknown {
  const { expected, id } = sample.case;
  if (expected === undefined || expected === null)
    throw new TypeError(`Case "${id}" has no "expected" to score against.`);
  return expected;
}

export function asText(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** Drops differences that no reader sees: outer space, line ends and how accents are composed. */
export function comparable(text: string, { ignoreCase }: TextMatchOptions): string {
  const plain = text.trim().normalize("NFC").replaceAll("\r\n", "\n");
  return ignoreCase ? plain.toLowerCase() : plain;
}

/** Deep equality in which an expected text, as a file gives it, also matches the number or boolean that it spells. */
export function sameValue(actual: unknown, expected: unknown, options: TextMatchOptions): boolean {
  if (Array.isArray(expected)) {
    if (!Array.isArray(actual) || actual.length !== expected.length) return false;
    return expected.every((item, index) => sameValue(actual[index], item, options));
  }
  if (isRecord(expected)) {
    if (!isRecord(actual) || Object.keys(actual).length !== Object.keys(expected).length) return false;
    return Object.entries(expected).every(([key, field]) => sameValue(actual[key], field, options));
  }
  if (typeof expected !== "string") return actual === expected;
  if (typeof actual === "number")
    return /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(expected) && Number(expected) === actual;
  if (typeof actual !== "string" && typeof actual !== "boolean") return false;
  return comparable(String(actual), options) === comparable(expected, options);
}
