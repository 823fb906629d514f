import type { ScanRule, Span } from "@llayer/core/kit";

interface Token extends Span {
  /** Where the opener ends. */
  readonly body: number;
}

export interface TokenSyntax {
  /** A global pattern, which looks back one character at most. */
  readonly opener: RegExp;
  /** Matches, at the end of a text, whatever could grow into an opener. At most 100 characters. */
  readonly partial: RegExp;
  /** Where the token ends; `text.length` while it could go on. */
  end(text: string, body: number): number;
}

const maxPartialLength = 100;

/** Where a sticky pattern that always matches ends. */
export function skip(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : from;
}

/** A rule for tokens that begin with an opener, and are judged only when they have ended. */
export function tokenRule(syntax: TokenSyntax, replace: ScanRule<Token>["replace"]): ScanRule<Token> {
  function find(text: string, from: number): Token[] {
    const tokens: Token[] = [];
    syntax.opener.lastIndex = from;
    for (let found = syntax.opener.exec(text); found; found = syntax.opener.exec(text)) {
      const body = found.index + found[0].length;
      const end = syntax.end(text, body);
      tokens.push({ start: found.index, body, end });
      syntax.opener.lastIndex = end;
    }
    return tokens;
  }
  function undecided(text: string, from: number): number {
    const tokens = find(text, from);
    const open = tokens.at(-1)?.end === text.length ? tokens.pop() : undefined;
    // A longer opener may yet begin before the open token, as `a-tel://` does before `tel:`.
    const tail = Math.max(tokens.at(-1)?.end ?? from, text.length - maxPartialLength);
    const partial = text.slice(tail).search(syntax.partial);
    return Math.min(open?.start ?? text.length, partial < 0 ? text.length : tail + partial);
  }
  return { context: 1, find, undecided, replace };
}
