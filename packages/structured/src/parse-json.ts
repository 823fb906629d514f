import { roundsAnInteger } from "@llayer/core/kit";
import { findJson } from "./find-json.js";
import { type FaultCode, invalidOutput } from "./invalid-output.js";
import { maxLength } from "./limits.js";
import { repair } from "./repair.js";

type Parsed = { readonly value: unknown; readonly repaired?: boolean } | { readonly fault: FaultCode };

/**
 * Reads the JSON in a model's reply: bare, fenced, in prose or after reasoning. Slips of syntax are repaired. Prose and
 * cut-off JSON are not: they throw an `LlmError` of kind "invalid-output", whose `code` names the cause.
 *
 * @example
 * parseJson("Here it is: {city: 'Oslo',}"); // { city: "Oslo" }
 */
export function parseJson(text: string): unknown {
  if (typeof text !== "string") throw new TypeError(`parseJson takes a string, but got ${typeof text}.`);
  const parsed = readJson(text);
  if ("fault" in parsed) throw invalidOutput("parseJson", parsed.fault);
  return parsed.value;
}

export function readJson(text: string): Parsed {
  if (text.length > maxLength) return { fault: "too-large" };
  // What looks like JSON inside a lone string is only text.
  const loneString = text.trimStart().startsWith('"') ? parseStrictly(text.trim()) : undefined;
  if (loneString) return loneString;
  const found = findJson(text);
  if ("fault" in found) return found;
  if ("rest" in found) return parseStrictly(found.rest) ?? { fault: "no-json" };
  const strict = parseStrictly(found.json);
  if (strict) return strict;
  const repaired = parseStrictly(repair(found.json) ?? "");
  return repaired && "value" in repaired ? { ...repaired, repaired: true } : (repaired ?? { fault: "malformed" });
}

function parseStrictly(json: string): Parsed | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return roundsAnInteger(json) ? { fault: "inexact-number" } : { value };
  } catch {
    return undefined; // The engine's message quotes the text.
  }
}
