import type { Complete } from "@llayer/core";
import { accepts, checkOptions, isRecord, type Rule } from "@llayer/core/kit";
import type { Guard, GuardContext, Verdict } from "../guard.js";
import { GuardFault } from "../layer/inspection.js";
import { readableText } from "./readable-text.js";
import { sideCall } from "./side-call.js";

interface Rating {
  readonly flagged: boolean;
  readonly categories?: readonly string[];
  readonly scores?: Readonly<Record<string, number>>;
}

/** Gives one result for each input, as `openaiModeration()` does. */
export type Moderate = Complete<{ readonly input: readonly string[] }, { readonly results: readonly Rating[] }>;

export interface ModerationOptions {
  /** By category, the score from 0 to 1 that blocks, in place of the service's verdict on it. Default: none. */
  readonly thresholds?: Readonly<Record<string, number>>;
  /** How many of the latest messages to check. System messages are never sent. Default: all. */
  readonly turns?: number;
}

const scores: Rule = {
  expected: "an object of numbers from 0 to 1",
  test: (value) => isRecord(value) && Object.values(value).every(accepts.number(0, 1).test),
};

/**
 * Blocks what a moderation service flags, on either side.
 *
 * @example
 * guardrails({ input: [moderation(openaiModeration(), { thresholds: { violence: 0.9 } })] });
 */
export function moderation(moderate: Moderate, options: ModerationOptions = {}): Guard {
  checkOptions("moderation", { moderate }, { moderate: accepts.required(accepts.function) });
  checkOptions("moderation", options, { thresholds: scores, turns: accepts.integer(1) });
  const { turns = Number.POSITIVE_INFINITY } = options;
  const thresholds = new Map(Object.entries(options.thresholds ?? {}));

  function breachesOf({ flagged, categories = [], scores = {} }: Rating): string[] {
    const named = categories.length > 0 ? categories : ["unspecified"];
    const breaches = flagged ? named.filter((category) => !thresholds.has(category)) : [];
    for (const [category, threshold] of thresholds) {
      const score = scores[category];
      if (typeof score !== "number") throw new GuardFault(`The service gave no score for "${category}".`);
      if (score >= threshold) breaches.push(category);
    }
    return breaches;
  }

  async function check(texts: readonly string[], context: GuardContext): Promise<Verdict<never>> {
    const input = texts.filter((text) => text.trim() !== "");
    if (input.length === 0) return undefined;
    const { results } = await moderate({ input }, sideCall(context));
    if (results?.length !== input.length || results.some((result) => typeof result?.flagged !== "boolean")) {
      throw new GuardFault("The service did not give a verdict on every text.");
    }
    const breaches = [...new Set(results.flatMap(breachesOf))];
    if (breaches.length === 0) return undefined;
    const known = results.flatMap((result) => breaches.flatMap((category) => result.scores?.[category] ?? []));
    const risk = known.length > 0 ? { risk: known.reduce((a, b) => Math.max(a, b)) } : undefined;
    return { action: "block", reason: `It was flagged for: ${breaches.join(", ")}.`, ...risk };
  }

  return {
    name: "moderation",
    input({ messages }, context) {
      const recent = messages.filter(({ role }) => role !== "system").slice(-turns);
      const texts = recent.map(({ content }) => readableText(content));
      return check(texts, context);
    },
    output: ({ parts }, context) => check([readableText(parts)], context),
  };
}
