import { LlmError } from "@llayer/core";
import type { ToolLoopCompletion } from "./options.js";

export type Limit = "max-steps" | "max-usd" | "unknown-cost";

export function dollarLimit(cost: number | undefined, maxUsd: number | undefined): Limit | undefined {
  if (maxUsd === undefined) return undefined;
  if (cost === undefined || Number.isNaN(cost)) return "unknown-cost";
  return cost >= maxUsd ? "max-usd" : undefined;
}

export function limitError(code: Limit, partial: ToolLoopCompletion, maxUsd: number | undefined): LlmError {
  const reasons: Record<Limit, string> = {
    "max-steps": `the model had not finished after ${partial.steps} steps. Raise "maxSteps"`,
    "max-usd": `$${Number(partial.cost?.toPrecision(6))} is spent, and "maxUsd" is $${maxUsd}. Raise it`,
    "unknown-cost": `"maxUsd" cannot be kept, because a call has no cost. Put cost() with the model's price beneath`,
  };
  return new LlmError("budget", `toolLoop: ${reasons[code]}. The work so far is in "partial".`, { code, partial });
}
