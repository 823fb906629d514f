import { accepts, checkOptions, findKeys, findPrivateKeys, openPrivateKey, type ScanRule } from "@llayer/core/kit";
import type { Guard } from "../guard.js";

export interface NoSecretsOptions {
  /** Secrets of your own, matched exactly. Each has at least 4 characters. Default: none. */
  readonly values?: readonly string[];
  /** Block the reply, or put `[secret removed]` in the secret's place. Default: "block". */
  readonly action?: "block" | "remove";
}

type Finder = Omit<ScanRule, "replace">;

const keyCharacter = /[\w./+=-]/;

function lastWordStart(text: string, from: number): number {
  let start = text.length;
  while (start > from && keyCharacter.test(text.charAt(start - 1))) start--;
  return start;
}

const formats: readonly Finder[] = [
  { find: findPrivateKeys, undecided: (text, from) => openPrivateKey(text.slice(0, lastWordStart(text, from)), from) },
  { context: 1, find: findKeys, undecided: lastWordStart },
];

function literalFinder(values: readonly string[]): Finder {
  const longestFirst = [...values].sort((a, b) => b.length - a.length);
  const pattern = new RegExp(longestFirst.map((value) => value.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")).join("|"), "g");
  return {
    undecided(text, from) {
      for (let at = Math.max(from, text.length - (longestFirst[0]?.length ?? 0)); at < text.length; at++) {
        const tail = text.slice(at);
        if (longestFirst.some((value) => value.length > tail.length && value.startsWith(tail))) return at;
      }
      return text.length;
    },
    find(text, from) {
      pattern.lastIndex = from;
      return Array.from(text.matchAll(pattern), ({ index, 0: found }) => ({ start: index, end: index + found.length }));
    },
  };
}

/**
 * Keeps API keys, tokens, private keys and the given values out of a reply.
 *
 * @example
 * guardrails({ output: [noSecrets({ values: [databasePassword], action: "remove" })] });
 */
export function noSecrets(options: NoSecretsOptions = {}): Guard {
  checkOptions("noSecrets", options, {
    values: accepts.list({
      expected: "a string of 4 to 16384 characters",
      test: (value) => typeof value === "string" && value.length >= 4 && value.length <= 16_384,
    }),
    action: accepts.oneOf("block", "remove"),
  });
  const finders = options.values?.length ? [literalFinder(options.values), ...formats] : formats;
  const finding = { reason: "The reply has a secret." };
  return {
    name: "noSecrets",
    live(context) {
      function replace(): string {
        if (options.action === "remove") context.rewrote(finding);
        else context.block(finding);
        return "[secret removed]";
      }
      const rules = finders.map((finder): ScanRule => ({ ...finder, replace }));
      return { rules: () => rules, rewrites: options.action === "remove" };
    },
  };
}
