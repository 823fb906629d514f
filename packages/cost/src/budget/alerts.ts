import type { Call } from "@llayer/core";
import { notify } from "@llayer/core/kit";
import { toUsd } from "./money.js";
import type { BudgetAlert, BudgetOptions } from "./options.js";
import type { Plan } from "./plan.js";

/** Spend only grows, and a store adds atomically, so in each period one settlement alone crosses a mark. */
export function crossings({ lines }: Plan, spent: readonly number[], added: number): BudgetAlert[] {
  const alerts: BudgetAlert[] = [];
  for (const { allowance, scope, index } of lines) {
    const { reason, limit, marks } = allowance;
    const after = spent[index] ?? 0;
    for (const { share, amount } of marks) {
      if (after < amount || after - added >= amount) continue;
      alerts.push({
        reason,
        share,
        limitUsd: limit.usd,
        spentUsd: toUsd(after),
        per: limit.per,
        ...(scope !== undefined && { scope }),
      });
    }
  }
  return alerts;
}

export function raise(alert: BudgetAlert, onAlert: BudgetOptions["onAlert"], call: Call | undefined): void {
  notify(onAlert, alert);
  // Notes reach logs, so they leave out who the caller is.
  const details = Object.entries(alert).filter(([field]) => field !== "scope" && field !== "metadata");
  notify(call?.onNote, { layer: "budget", type: "alert", ...Object.fromEntries(details) });
}
