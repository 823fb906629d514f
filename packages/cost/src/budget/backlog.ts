import type { BudgetSettlement, Stored } from "@llayer/core";
import { leaseId } from "@llayer/core/kit";
import { periodEnd } from "./calendar.js";

/** Spend that the store has not acknowledged. */
interface Backlog {
  isEmpty(): boolean;
  /** False where there is no room for it. */
  add(settlement: BudgetSettlement, onSettled: OnSettled): boolean;
  /** Sends it all, and rejects at the first failure, keeping what is left. */
  flush(): Promise<void>;
}

/** Hears each counter's spend, and the amount that brought it there. */
export type OnSettled = (spent: readonly number[], amount: number) => void;

interface Debt {
  readonly settlement: BudgetSettlement;
  readonly onSettled: OnSettled;
  /** Once sent, its amount is fixed: the store may have counted it under its id. */
  isSent: boolean;
}

const mostSingle = 10_000;
const mostDebts = 20_000;
const batchSize = 100;

export function backlog(send: (settlement: BudgetSettlement) => Stored<readonly number[]>): Backlog {
  const debts = new Map<string, Debt>();
  let flushing: Promise<void> | undefined;

  async function pay([key, debt]: [string, Debt]): Promise<void> {
    debt.isSent = true;
    const spent = await send(debt.settlement);
    debts.delete(key);
    debt.onSettled(spent, debt.settlement.amount);
  }

  async function payAll(): Promise<void> {
    // One goes first, so that a store that is still down is asked only once.
    for (let size = 1; debts.size > 0; size = batchSize) {
      const batch: Promise<void>[] = [];
      for (const entry of debts) if (batch.push(pay(entry)) === size) break;
      for (const outcome of await Promise.allSettled(batch)) if (outcome.status === "rejected") throw outcome.reason;
    }
  }

  return {
    isEmpty: () => debts.size === 0,
    add(settlement, onSettled) {
      if (debts.size < mostSingle) {
        debts.set(settlement.id, { settlement, onSettled, isSent: true });
        return true;
      }
      // Summed under a new id, which may count a call twice if the store did hear it, but loses none.
      const { counters, at, amount } = settlement;
      let key = JSON.stringify(counters.map((counter) => [counter.key, at && periodEnd(counter.per, at)]));
      if (debts.get(key)?.isSent) key += "+";
      const sum = debts.get(key);
      if (sum ? sum.isSent : debts.size >= mostDebts) return false;
      const total = { ...settlement, id: leaseId(), amount: amount + (sum?.settlement.amount ?? 0) };
      debts.set(key, { settlement: total, onSettled, isSent: false });
      return true;
    },
    flush() {
      flushing ??= payAll().finally(() => {
        flushing = undefined;
      });
      return flushing;
    },
  };
}
