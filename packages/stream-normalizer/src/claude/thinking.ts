import type { ChatRequest } from "@llayer/core";
import type { EncodeContext } from "../http/provider.js";
import { nearestEffort } from "../request/effort.js";
import { type ClaudeModel, type Effort, generationOf } from "./model.js";

export type Thinking =
  | { type: "enabled"; budget_tokens: number }
  | { type: "adaptive"; display: "summarized" }
  | { type: "disabled" }
  | { type: "between_tools" };

export interface ThinkingSettings {
  readonly thinking?: Thinking;
  readonly effort?: Effort;
  /** A `max_tokens` that leaves room to answer after a thinking budget. */
  readonly maxTokens?: number;
}

const budgets = { minimal: 1_024, low: 2_048, medium: 8_192, high: 16_384, xhigh: 24_576, max: 32_768 } as const;
const usualMaxTokens = 32_000;
const answerTokens = 8_192;

/**
 * `model` is undefined for another maker's, which is given a budget. `obstacle` says why thinking on a budget would be
 * refused in this request, if it would.
 */
export function thinkingSettings(
  request: ChatRequest,
  model: ClaudeModel | undefined,
  obstacle: string | undefined,
  context: EncodeContext,
): ThinkingSettings {
  if (!request.reasoning) return {};
  const { effort, maxTokens: budget } = request.reasoning;
  if (budget !== undefined && !(Number.isInteger(budget) && budget >= 0)) {
    context.refuse("reasoning.maxTokens must be a whole number of at least 0");
  }
  if (effort === "none" || budget === 0) return turnedOff(model?.thinkingOff ?? "disabled", context);
  if (!model) return budgeted(request, undefined, context);
  const { takesBudget, efforts } = generationOf(model);
  const prefersBudget = takesBudget && budget !== undefined && effort === undefined && !obstacle;
  if (efforts.length > 0 && !prefersBudget) return adaptive(effort, budget, efforts, context);
  const reason = takesBudget ? obstacle : "the model does not think";
  if (!reason) return budgeted(request, model, context);
  context.omit("reasoning", reason);
  return {};
}

function turnedOff(thinkingOff: ClaudeModel["thinkingOff"], context: EncodeContext): ThinkingSettings {
  if (thinkingOff === "default") return {};
  if (thinkingOff !== "impossible") return { thinking: { type: thinkingOff } };
  context.adjust("reasoning.effort", 'the model always thinks, so "low" is sent');
  return { effort: "low" };
}

function adaptive(
  asked: string | undefined,
  budget: number | undefined,
  efforts: readonly Effort[],
  context: EncodeContext,
): ThinkingSettings {
  const thinking: Thinking = { type: "adaptive", display: "summarized" };
  if (asked === undefined) {
    if (budget === undefined) return { thinking };
    const effort = (["low", "medium"] as const).find((level) => budget <= budgets[level]) ?? "high";
    context.adjust("reasoning.maxTokens", `the model takes no thinking budget, so effort "${effort}" is sent`);
    return { thinking, effort };
  }
  if (budget !== undefined) context.omit("reasoning.maxTokens", "the model takes an effort in place of a budget");
  const effort = nearestEffort(asked, efforts);
  if (effort === undefined) context.omit("reasoning.effort", `it is not one of ${efforts.join(", ")}`);
  else if (effort !== asked) context.adjust("reasoning.effort", `the nearest on offer is "${effort}"`);
  return { thinking, effort };
}

function budgeted(
  { reasoning, maxTokens }: ChatRequest,
  model: ClaudeModel | undefined,
  context: EncodeContext,
): ThinkingSettings {
  const level = Object.entries(budgets).find(([name]) => name === (reasoning?.effort ?? "medium"));
  if (!level) context.omit("reasoning.effort", `it is not one of ${Object.keys(budgets).join(", ")}`);
  const given = reasoning?.maxTokens;
  const wanted = Math.max(given ?? level?.[1] ?? budgets.medium, budgets.minimal);
  const limit =
    maxTokens ??
    Math.min(
      Math.max(wanted + answerTokens, defaultMaxTokens(model)),
      model?.outputCeiling ?? Number.POSITIVE_INFINITY,
    );
  if (limit <= budgets.minimal) {
    context.omit("reasoning", `thinking needs a maxTokens above ${budgets.minimal}`);
    return {};
  }
  const budget = wanted < limit ? wanted : Math.max(Math.floor(limit / 2), budgets.minimal);
  if (budget !== (given ?? wanted)) {
    context.adjust(
      "reasoning.maxTokens",
      `a budget is from ${budgets.minimal} to below maxTokens, so ${budget} is sent`,
    );
  }
  return { thinking: { type: "enabled", budget_tokens: budget }, maxTokens: limit };
}

/** For a request that sets none. It counts thinking, which the newest models do unasked. */
export function defaultMaxTokens(model: ClaudeModel | undefined): number {
  return Math.min(model?.outputCeiling ?? usualMaxTokens, usualMaxTokens);
}
