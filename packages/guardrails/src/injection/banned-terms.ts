import type { ChatRequest, Part } from "@llayer/core";
import {
  accepts,
  checkOptions,
  rewriteJsonText,
  rewriteRequest,
  type ScanRule,
  scanText,
  textOf,
} from "@llayer/core/kit";
import type { Finding, Guard } from "../guard.js";
import { withoutHistory } from "../limits/new-messages.js";
import { foldTerm, termFinder } from "./term-finder.js";

export interface BannedTermsOptions {
  /** "block" refuses the request or ends the reply; "mask" replaces each term. Default: "block". */
  readonly action?: "block" | "mask";
  /** What stands in for a masked term. Default: "***". */
  readonly mask?: string;
  /** With false, a term counts inside a longer word too. Default: true. */
  readonly wholeWords?: boolean;
}

const maxTermLength = 200;
const finding: Finding = { reason: "the text holds a banned term" };

/**
 * Blocks or masks words and phrases, whatever their case, width or accents. Under `input` it reads user messages and
 * tool results; under `output`, text, reasoning and tool arguments, as they stream.
 *
 * @example
 * guardrails({ output: [bannedTerms(["Project Heron"], { action: "mask" })] });
 */
export function bannedTerms(terms: readonly string[], options: BannedTermsOptions = {}): Guard {
  checkOptions("bannedTerms", { terms }, { terms: accepts.required(accepts.list(accepts.text)) });
  checkOptions("bannedTerms", options, {
    action: accepts.oneOf("block", "mask"),
    mask: { expected: "a string", test: (value) => typeof value === "string" },
    wholeWords: accepts.boolean,
  });
  const { action = "block", mask = "***", wholeWords = true } = options;
  const finder = termFinder(terms.map(checkedTerm), wholeWords);
  const masking: ScanRule = { ...finder, replace: () => mask };
  return {
    name: "bannedTerms",
    input(request) {
      let isFound = false;
      const noting: ScanRule = {
        ...masking,
        replace() {
          isFound = true;
          return mask;
        },
      };
      const masked = scanRequest(request, noting);
      if (!isFound) return undefined;
      // A term in a stored history is masked, as its user could never take it back.
      isFound = false;
      if (action === "block") scanRequest(withoutHistory(request), noting);
      return action === "block" && isFound ? { ...finding, action } : { ...finding, action: "rewrite", value: masked };
    },
    live(context) {
      function replace(matched: string): string {
        if (action === "block") context.block(finding);
        else context.rewrote(finding);
        return action === "block" ? matched : mask;
      }
      const rules = [{ ...finder, replace }];
      return { rules: () => rules, rewrites: action === "mask" };
    },
  };
}

function checkedTerm(term: string, index: number): string {
  const folded = foldTerm(term);
  if (folded !== "" && term.length <= maxTermLength) return folded;
  throw new TypeError(
    `bannedTerms: terms[${index}] must have from 1 to ${maxTermLength} characters, and not be blank.`,
  );
}

function scanRequest(request: ChatRequest, rule: ScanRule): ChatRequest {
  const scanPlain = (text: string): string => scanText([rule], text);
  const scanned = rewriteRequest(request, (text, { role }) => {
    // In a tool's JSON, an escape such as \n would otherwise join the word after it.
    if (role === "tool") return rewriteJsonText(text, scanPlain);
    return role === "user" ? scanPlain(text) : text;
  });
  const messages = scanned.messages.map((message) => {
    const { role, content } = message;
    const isSplit = (role === "user" || role === "tool") && typeof content !== "string" && content.length > 1;
    return isSplit ? { ...message, content: scanAcross(content, rule) } : message;
  });
  return { ...scanned, messages };
}

/** Replaces the terms that begin in one text part and end in another. */
function scanAcross(parts: readonly Part[], rule: ScanRule): Part[] {
  const joined = textOf(parts);
  const spans = rule.find(joined, 0);
  let next = 0;
  let at = 0;
  let end = 0;
  return parts.map((part) => {
    if (part.type !== "text") return part;
    end += part.text.length;
    let text = "";
    for (let span = spans[next]; span && span.start < end; span = spans[++next]) {
      if (span.end <= end) continue;
      text += joined.slice(at, span.start) + rule.replace(joined.slice(span.start, span.end), span);
      at = span.end;
    }
    text += joined.slice(at, end);
    at = Math.max(at, end);
    return { ...part, text };
  });
}
