import type { ScanRule } from "@llayer/core/kit";
import { skip, type TokenSyntax, tokenRule } from "../token-rule.js";
import { decodeEntities, type UrlPolicy } from "./policy.js";

const lists = "srcset|imagesrcset|ping|style|content|srcdoc";
const names = `${lists}|href|src|action|formaction|poster|data|background|cite`;
const isList = new RegExp(`^(?:${lists})\\b`, "i");
const innerOpener = new RegExp(`[\\s"'/:](?:${names})\\s*=`, "i");
const unquoted = /[^ \t\n\r\f>]*/y;

const syntax: TokenSyntax = {
  opener: new RegExp(`(?<=[\\s"'/:])(?:${names})\\s*(?:=\\s*|$)`, "gi"),
  partial: /[a-z]{1,11}$/i,
  end(text, body) {
    const quote = text[body];
    if (quote !== '"' && quote !== "'") return skip(unquoted, text, body);
    const close = text.indexOf(quote, body + 1);
    return close < 0 ? text.length : close;
  },
};

/** Reads URL attributes wherever they stand, since a tag's bounds can be disguised. */
export function attributeRule(isAllowed: UrlPolicy, refuse: () => void): ScanRule {
  function passes(opener: string, value: string, isQuoted: boolean): boolean {
    // What looks like a value may run on into a real attribute.
    if (/["'<]/.test(value) && innerOpener.test(isQuoted ? value : `${value}=`)) return false;
    if (!isList.test(opener)) return isAllowed(value, /^href/i.test(opener));
    const decoded = decodeEntities(value);
    if (/^style/i.test(opener) && decoded.includes("\\")) return false;
    return decoded.split(/[\s,;()"'=<>]+/).every((item) => isAllowed(item, false));
  }
  return tokenRule(syntax, (matched, { start, body }) => {
    const opener = matched.slice(0, body - start);
    const quote = /^["']?/.exec(matched.slice(opener.length))?.[0] ?? "";
    if (passes(opener, matched.slice(opener.length + quote.length), quote !== "")) return matched;
    refuse();
    return `${opener}${quote}#`;
  });
}
