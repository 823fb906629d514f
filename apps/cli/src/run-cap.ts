import { type BudgetStore, type Complete, LlmError } from "@llayer/core";
import type { BudgetOptions } from "@llayer/cost";
import { inFlagTerms } from "./flag-terms.js";

// A reservation ends with its call, and a call has timeouts of its own, so this only has to be longer.
const maxWaitMs = 24 * 60 * 60_000;

/** Options for a `budget` that holds for one whole run. A calendar budget would start afresh as its month ends. */
export function runCap(usd: number, waits = true): Pick<BudgetOptions, "limits" | "name" | "store" | "maxWaitMs"> {
  return { limits: [{ usd, per: "month" }], name: "run", store: runStore(), ...(waits && { maxWaitMs }) };
}

/** Goes above the stack, whose errors would otherwise speak of options, of a month and of a reset that never comes. */
export function explainingCap(next: Complete): Complete {
  return (request, call) =>
    next(request, call).catch((error: unknown) => {
      if (error instanceof LlmError) error.message = inFlagTerms(error.message);
      if (error instanceof LlmError && error.kind === "budget") {
        error.message = error.message.replace(/ per month\./, " for this run.").replace(/ It resets in \d+ ms\./, "");
      }
      throw error;
    });
}

/** One counter, with no periods. It ends with its process, so no reservation needs to lapse. */
function runStore(): BudgetStore {
  const held = new Map<string, number>();
  let reserved = 0;
  let spent = 0;
  return {
    reserveBudget(_name, { id, amount: wanted, minAmount, counters: [counter] }) {
      const room = (counter?.capacity ?? Number.POSITIVE_INFINITY) - spent - reserved;
      if (room < minAmount) return { granted: false, ...(counter && { key: counter.key }), retryAfterMs: 0 };
      const amount = Math.min(wanted, room);
      held.set(id, amount);
      reserved += amount;
      return { granted: true, amount, at: Date.now() };
    },
    renewBudget() {},
    settleBudget(_name, { id, amount, counters }) {
      reserved -= held.get(id) ?? 0;
      held.delete(id);
      spent += amount;
      return counters.map(() => spent);
    },
    readBudget: (_name, counters) => counters.map(() => ({ spent, reserved, resetsAt: Number.POSITIVE_INFINITY })),
  };
}
