import type { ChatRequest } from "@llayer/core";
import { type EncodeContext, nearestEffort } from "@llayer/stream-normalizer";
import type { BudgetRange, Level, Traits } from "./models.js";
import type { ThinkingConfig } from "./wire.js";

type Reasoning = NonNullable<ChatRequest["reasoning"]>;

/** Converts between efforts and token budgets, since a model takes only one of the two. */
const budgetByEffort = new Map([
  ["none", 0],
  ["minimal", 512],
  ["low", 1_024],
  ["medium", 8_192],
  ["high", 24_576],
  ["xhigh", 32_768],
  ["max", 32_768],
]);

const wireLevels = { minimal: "MINIMAL", low: "LOW", medium: "MEDIUM", high: "HIGH", xhigh: "XHIGH" } as const;

export function thinkingConfig(
  reasoning: Reasoning | undefined,
  { thinking }: Traits,
  context: EncodeContext,
): ThinkingConfig | undefined {
  if (!reasoning) return undefined;
  const { effort, maxTokens } = reasoning;
  if (maxTokens !== undefined && !(Number.isInteger(maxTokens) && maxTokens >= 0)) {
    context.refuse("reasoning.maxTokens must be a whole number of at least 0");
  }
  if (!thinking) {
    if (effort !== "none") context.omit("reasoning", "this model has no thinking settings");
    return undefined;
  }
  if (effort !== undefined && !budgetByEffort.has(effort)) {
    context.omit("reasoning.effort", `it is not one of ${[...budgetByEffort.keys()].join(", ")}`);
  }
  const amount =
    "levels" in thinking ? asLevel(reasoning, thinking.levels, context) : asBudget(reasoning, thinking.budget, context);
  return effort === "none" || maxTokens === 0 ? amount : { includeThoughts: true, ...amount };
}

function asLevel({ effort, maxTokens }: Reasoning, levels: readonly Level[], context: EncodeContext): ThinkingConfig {
  const asked = effort ?? (maxTokens === undefined ? undefined : effortWithin(maxTokens));
  const level = asked === undefined ? undefined : nearestEffort(asked, levels);
  if (maxTokens !== undefined) {
    if (effort === undefined) context.adjust("reasoning.maxTokens", `this model takes a level; "${level}" was sent`);
    else context.omit("reasoning.maxTokens", "this model takes a level, which the effort gives");
  }
  if (!level) return {};
  if (effort !== undefined && effort !== level) {
    context.adjust("reasoning.effort", `the nearest level that this model takes is "${level}"`);
  }
  return { thinkingLevel: wireLevels[level] };
}

function effortWithin(maxTokens: number): string {
  return [...budgetByEffort].reverse().find(([, budget]) => budget <= maxTokens)?.[0] ?? "none";
}

function asBudget({ effort, maxTokens }: Reasoning, range: BudgetRange, context: EncodeContext): ThinkingConfig {
  const asked = effort === "none" ? 0 : (maxTokens ?? budgetByEffort.get(effort ?? ""));
  if (asked === undefined) return {};
  if (effort === "none" && maxTokens) context.omit("reasoning.maxTokens", 'the effort is "none"');
  else if (maxTokens !== undefined && effort !== "none" && budgetByEffort.has(effort ?? "")) {
    context.omit("reasoning.effort", "this model takes a budget, which reasoning.maxTokens gives");
  }
  const thinkingBudget = asked === 0 && range.canBeOff ? 0 : Math.min(Math.max(asked, range.min), range.max);
  if (thinkingBudget !== asked) {
    const setting = asked === maxTokens ? "reasoning.maxTokens" : "reasoning.effort";
    context.adjust(setting, `the nearest budget that this model takes is ${thinkingBudget} tokens`);
  }
  return { thinkingBudget };
}
