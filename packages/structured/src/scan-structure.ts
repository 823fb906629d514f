import { maxDepth } from "./limits.js";
import { closesReasoning } from "./reasoning-tags.js";
import { isLiteral, nextToken, type Token } from "./tokens.js";

export interface Structure {
  readonly outcome: "closed" | "unclosed" | "too-deep";
  readonly end: number;
  /** Where it first breaks the grammar in a way that only a guess could mend. */
  readonly faultAt?: number;
  /** Where its first quoted string starts: the best sign of JSON rather than prose. */
  readonly stringAt?: number;
}

type Expected = "key" | "colon" | "value" | "item" | "separator";

const bareKey = /^[\p{L}_$][\p{L}\d_$]*$/u;

/** Follows the object or array that opens at `start` to its end, without building it. */
export function scanStructure(text: string, start: number): Structure {
  const open: string[] = [];
  let expected: Expected | undefined = "value";
  let faultAt: number | undefined;
  let stringAt: number | undefined;
  for (let token = nextToken(text, start); token; token = nextToken(text, token.end)) {
    const { kind } = token;
    // A draft left open in the model's reasoning ends with it.
    if (closesReasoning(text, token.start)) return { outcome: "closed", end: token.start, faultAt: token.start };
    if (kind === "string" || kind === "cut") stringAt ??= token.start;
    expected &&= advance(expected, token, open.at(-1) === "{", text);
    if (!expected) faultAt ??= token.start;
    if (kind === "{" || kind === "[") open.push(kind);
    if (kind === "}" || kind === "]") open.pop();
    if (open.length > maxDepth) return { outcome: "too-deep", end: token.end };
    if (open.length === 0) return { outcome: "closed", end: token.end, faultAt, stringAt };
  }
  return { outcome: "unclosed", end: text.length, faultAt, stringAt };
}

/** JSON's grammar, plus trailing commas, bare keys and a missing comma before a quoted key. */
function advance(expected: Expected, token: Token, inObject: boolean, text: string): Expected | undefined {
  const closer = inObject ? "}" : "]";
  if (token.kind === closer) return expected === "colon" || expected === "value" ? undefined : "separator";
  switch (expected) {
    case "key":
      return token.kind === "string" || bareKey.test(text.slice(token.start, token.end)) ? "colon" : undefined;
    case "colon":
      return token.kind === ":" ? "value" : undefined;
    case "separator":
      if (token.kind === ",") return inObject ? "key" : "item";
      return inObject && token.kind === "string" ? "colon" : undefined;
    default:
      return afterValueStart(token, text);
  }
}

function afterValueStart({ kind, start, end }: Token, text: string): Expected | undefined {
  if (kind === "{") return "key";
  if (kind === "[") return "item";
  return kind === "string" || (kind === "word" && isLiteral(text.slice(start, end))) ? "separator" : undefined;
}
