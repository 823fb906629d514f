import { isLlmError } from "@llayer/core";
import { checkOptions, isRecord } from "@llayer/core/kit";
import { parseJson, readSchema, type Schema } from "@llayer/structured";
import type { Scorer } from "../run.js";
import { expectedOf, sameValue, type TextMatchOptions, textMatchRules } from "./expected.js";

/** The JSON in a reply, as `structured` would find it, or undefined. */
export function jsonIn(text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    if (isLlmError(error)) return undefined;
    throw error;
  }
}

/**
 * Passes where the output holds JSON that fits a Standard Schema or a JSON Schema.
 *
 * @example
 * const scorers = { shape: schema(z.object({ city: z.string() })) };
 */
export function schema(shape: Schema): Scorer {
  const reader = readSchema(shape);
  return async ({ output }) => {
    const value = jsonIn(output);
    if (value === undefined) return { score: 0, reason: "The output holds no JSON." };
    const issue = (await reader.validate(value)).issues?.[0];
    return issue ? { score: 0, reason: `${issue.path.join(".") || "root"}: ${issue.message}` } : 1;
  };
}

/**
 * The share of the expected object's fields that the output's JSON has right. Nested fields count one by one, a list
 * counts as one, and further fields are ignored.
 *
 * @example
 * const scorers = { fields: fieldAccuracy() };
 */
export function fieldAccuracy(options: TextMatchOptions = {}): Scorer {
  checkOptions("fieldAccuracy", options, textMatchRules);
  function check(actual: unknown, expected: unknown, path: string): { path: string; isRight: boolean }[] {
    if (!hasFields(expected)) return [{ path, isRight: sameValue(actual, expected, options) }];
    return Object.entries(expected).flatMap(([key, field]) =>
      check(isRecord(actual) ? actual[key] : undefined, field, path ? `${path}.${key}` : key),
    );
  }
  return (sample) => {
    const given = expectedOf(sample);
    const expected = typeof given === "string" ? jsonIn(given) : given;
    if (!hasFields(expected)) throw new TypeError(`Case "${sample.case.id}" must expect a JSON object with fields.`);
    const fields = check(jsonIn(sample.output), expected, "");
    const wrong = fields.filter((field) => !field.isRight).map((field) => field.path);
    return wrong.length === 0 ? 1 : { score: 1 - wrong.length / fields.length, reason: `Wrong: ${wrong.join(", ")}` };
  };
}

function hasFields(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && Object.keys(value).length > 0;
}
