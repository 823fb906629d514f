import type { ScanRule } from "@llayer/core/kit";
import { skip, type TokenSyntax, tokenRule } from "../token-rule.js";
import type { UrlPolicy } from "./policy.js";

const inAngles = /[^>\n]*/y;
const spaces = " \t\n\r";

// `](` of a link or image, or `]:` of a definition. The destination may be on the next line, in a block quote too.
const syntax: TokenSyntax = {
  opener: /\][(:][\s>]*/g,
  partial: /\]$/,
  end(text, body) {
    if (text[body] === "<") return skip(inAngles, text, body);
    const isInline = text[text.lastIndexOf("]", body - 1) + 1] === "(";
    let depth = 0;
    let at = body;
    for (; at < text.length && !spaces.includes(text.charAt(at)); at++) {
      if (text[at] === "\\" && !spaces.includes(text.charAt(at + 1))) at++;
      else if (text[at] === "(") depth++;
      else if (text[at] === ")" && --depth < 0 && isInline) break;
    }
    return at;
  },
};

export function markdownRule(isAllowed: UrlPolicy, refuse: () => void): ScanRule {
  return tokenRule(syntax, (matched, { start, body }) => {
    const written = matched.slice(body - start);
    const angle = written.startsWith("<") ? "<" : "";
    // A second opener inside may be the one that a renderer follows.
    if (!/\][(:]/.test(written) && isAllowed(written.slice(angle.length), true)) return matched;
    refuse();
    return `${matched.slice(0, body - start)}${angle}#`;
  });
}
