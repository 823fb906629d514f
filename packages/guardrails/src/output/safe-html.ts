import { accepts, checkOptions, type ScanRule, type Span } from "@llayer/core/kit";
import type { Guard } from "../guard.js";

export interface SafeHtmlOptions {
  /** Show a tag as text, or drop it and keep the text around it. Default: "escape". */
  readonly action?: "escape" | "remove";
  /** Let plain formatting tags with no attributes through, such as `<b>` and `<br>`. Default: true. */
  readonly keepFormatting?: boolean;
}

const formatting =
  "b|i|u|s|em|strong|del|ins|mark|sub|sup|code|kbd|pre|p|br|hr|ul|ol|li|blockquote|h[1-6]|table|thead|tbody|tr|th|td";
const notFormatting = `(?!/?(?:${formatting})(?: ?/)?>)`;

function spansOf(pattern: RegExp, text: string, from: number): Span[] {
  pattern.lastIndex = from;
  return Array.from(text.matchAll(pattern), ({ index, 0: found }) => ({ start: index, end: index + found.length }));
}

/** Undecided from the last `<`, while what follows it matches `unfinished`. */
function angleRule(pattern: RegExp, unfinished: RegExp, replace: () => string): ScanRule {
  return {
    undecided(text, from) {
      const last = text.lastIndexOf("<");
      return last >= from && unfinished.test(text.slice(last + 1)) ? last : text.length;
    },
    find: (text, from) => spansOf(pattern, text, from),
    replace,
  };
}

/**
 * Leaves no tag that can run or fetch anything. `a < b` and Markdown stay as they are.
 *
 * @example
 * guardrails({ output: [safeHtml(), allowedUrls(["example.com"])] });
 */
export function safeHtml(options: SafeHtmlOptions = {}): Guard {
  checkOptions("safeHtml", options, { action: accepts.oneOf("escape", "remove"), keepFormatting: accepts.boolean });
  const unsafe = options.keepFormatting === false ? "" : notFormatting;
  const tag = new RegExp(`<${unsafe}[a-z/!?][^<>]*>`, "gi");
  // HTML opens a tag only at these. A last `<` could join whatever is shown next.
  const tagOpening = new RegExp(`<${unsafe}(?=[a-z/!?]|$)`, "gi");
  return {
    name: "safeHtml",
    live(context) {
      const replaceWith = (text: string) => (): string => {
        context.rewrote({ reason: "The reply has HTML." });
        return text;
      };
      const escaping = angleRule(tagOpening, /^\/?(?:[a-z][a-z\d]{0,9} ?\/?)?$/i, replaceWith("&lt;"));
      const removing = angleRule(tag, /^(?:[a-z/!?][^>]*)?$/i, replaceWith(""));
      // Escaping comes last, so a tag that a removal has put together is still only text.
      const rules = options.action === "remove" ? [removing, escaping] : [escaping];
      return { rules: () => rules };
    },
  };
}
