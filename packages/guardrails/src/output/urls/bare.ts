import type { ScanRule } from "@llayer/core/kit";
import { skip, type TokenSyntax, tokenRule } from "../token-rule.js";
import { activeSchemes, parseUrl, type UrlPolicy } from "./policy.js";

// Round brackets, because square ones could make a link of what follows.
const removed = "(link removed)";
const opener = [
  "(?:https?|ftp):",
  String.raw`(?<![a-z\d])(?:(?:${activeSchemes}):|[a-z][a-z\d+-]{0,31}:\/\/|data:(?:[a-z]{1,16}\/|[,;])|www\.)`,
  String.raw`(?<![\w:/])\/\/[a-z\d-]{1,63}\.[a-z\d]`,
].join("|");
const oneUrl = new RegExp(`(?:${opener})[^>"\`[\\]()，、）」]*`, "gi");
const restOfWord = /[^\s<]*/y;
const trailingPunctuation = ".,:;!?'*_~|。”’";
const climbs = /[/\\](?:\.|%2e){2}[/\\]/i;

const syntax: TokenSyntax = {
  opener: new RegExp(opener, "gi"),
  partial: /[a-z\d+.:/-]+$/i,
  end: (text, body) => skip(restOfWord, text, body),
};

function withoutPunctuation(url: string): string {
  let end = url.length;
  while (end > 0 && trailingPunctuation.includes(url.charAt(end - 1))) end--;
  return url.slice(0, end);
}

function withScheme(url: string): string {
  return /^(?:www\.|\/\/)/i.test(url) ? `https://${url.replace(/^\/\//, "")}` : url;
}

export function bareRule(isAllowed: UrlPolicy, refuse: () => void): ScanRule {
  return tokenRule(syntax, (word) => {
    // Some renderers link the whole word, past a bracket or quote: `https://good.example)@bad.example`.
    const whole = withScheme(word);
    if ((/^[^/]*\/\/[^/?#]*@/.test(whole) || climbs.test(whole)) && !isAllowed(whole, true)) {
      refuse();
      return removed;
    }
    return word.replace(oneUrl, (found) => {
      const url = withoutPunctuation(found);
      if (isAllowed(withScheme(url), true)) return found;
      refuse();
      return removed + found.slice(url.length);
    });
  });
}

/** A tool may parse a whole argument as one URL, which reads on through spaces and line breaks. */
export function wholeArgumentRule(isAllowed: UrlPolicy, refuse: () => void): ScanRule {
  return {
    undecided: (_text, from) => from,
    find: (text, from) => (text.includes(":", from) ? [{ start: from, end: text.length }] : []),
    replace(argument) {
      const url = parseUrl(argument);
      if (!url?.host || isAllowed(url.href, true)) return argument;
      refuse();
      return removed;
    },
  };
}
