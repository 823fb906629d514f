import type { Completion } from "@llayer/core";
import { canonicalJson } from "@llayer/core/kit";

export interface Ballot {
  /** As the result shows it. */
  readonly answer: string;
  /** The same for answers that count together. */
  readonly key: string;
}

/** The reply's tool calls in any order, or else its text, ignoring case, spacing, emphasis and a last full stop. */
export function plainBallot(reply: Completion): Ballot | undefined {
  const { text, toolCalls } = reply;
  if (toolCalls.length > 0) {
    const keys = toolCalls.map((each) => `${each.name}(${byValue(each.arguments.trim() || "{}")})`);
    return { answer: toolCalls.map((each) => `${each.name}(${each.arguments})`).join("\n"), key: keys.sort().join() };
  }
  const answer = text.normalize().trim().toLowerCase().replace(/\s+/g, " ").replace(/\.$/, "");
  if (answer === "") return undefined;
  // `structured` has read the value out of whatever prose surrounds it.
  const isStructured = "object" in reply && typeof reply.object === "object";
  return { answer, key: byValue((isStructured && jsonOf(reply.object)) || withoutEmphasis(answer)) };
}

function withoutEmphasis(answer: string): string {
  return /^(\*\*?|`)([^*`]+?)\.?\1$/.exec(answer)?.[2] ?? answer;
}

export function ownBallot(answer: string | undefined): Ballot | undefined {
  if (answer === undefined || answer === null) return undefined;
  // Untyped callers give numbers and objects too.
  return { answer, key: byValue(typeof answer === "string" ? answer : JSON.stringify(answer)) };
}

function jsonOf(value: unknown): string | undefined {
  try {
    return canonicalJson(value).toLowerCase();
  } catch {
    return undefined; // a schema made dates or the like, so the text decides
  }
}

const stringOrLongNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.])-?\d{16}[\d.eE+-]*/g;
const fenced = /^```(?:json)?([^`]*)```$/;

/** A JSON object or list in one spelling, whatever its spacing and key order. Other text stays as it is. */
function byValue(text: string): string {
  const json = (fenced.exec(text)?.[1] ?? text).trim();
  if (!/^[[{]/.test(json)) return text;
  try {
    JSON.parse(json);
    // Parsing rounds long numbers, and two different account numbers must not count together.
    const exact = json.replace(stringOrLongNumber, (token) => (token.startsWith('"') ? token : `"#${token}"`));
    return canonicalJson(JSON.parse(exact));
  } catch {
    return text;
  }
}
