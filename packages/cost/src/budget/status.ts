import type { BudgetBalance } from "@llayer/core";
import { toNanos, toUsd } from "./money.js";
import type { BudgetLimit } from "./options.js";
import type { Plan } from "./plan.js";

/** Where one limit stands, in US dollars. */
export interface BudgetStatus {
  readonly limit: BudgetLimit;
  /** The value that `by` picked. */
  readonly scope?: string;
  readonly spent: number;
  /** Held by calls that are still running. */
  readonly reserved: number;
  /** Never below 0. */
  readonly remaining: number;
  /** When the period ends, in milliseconds since 1970. */
  readonly resetsAt: number;
}

export function statusOf({ lines }: Plan, balances: readonly BudgetBalance[]): BudgetStatus[] {
  return lines
    .filter(({ allowance }) => allowance.reason !== "spike")
    .map(({ allowance: { limit }, scope, index }) => {
      const { spent, reserved, resetsAt } = balances[index] as BudgetBalance; // one for each counter
      const remaining = toUsd(Math.max(0, toNanos(limit.usd) - spent - reserved));
      return {
        limit,
        ...(scope !== undefined && { scope }),
        spent: toUsd(spent),
        reserved: toUsd(reserved),
        remaining,
        resetsAt,
      };
    });
}
