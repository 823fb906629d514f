import type { BudgetCounter, BudgetSettlement, Stored } from "@llayer/core";
import { leaseId } from "@llayer/core/kit";
import { periodEnd } from "./calendar.js";

/** Spend that the store has not acknowledged. */
interface Backlog {
  /** False where there is no room for it. */
  add(settlement: BudgetSettlement, onSettled: OnSettled): boolean;
  /** What a counter is owed for the current period. */
  owedTo(counter: BudgetCounter): number;
  /** Runs an operation once the store has been sent what is owed, whether or not it took it. */
  after<T>(operation: () => Stored<T>): Stored<T>;
}

/** Hears each counter's spend, and the amount that brought it there. */
export type OnSettled = (spent: readonly number[], amount: number) => void;

interface Debt {
  readonly settlement: BudgetSettlement;
  readonly onSettled: OnSettled;
  /** Once sent, its amount is fixed: the store may have counted it under its id. */
  isSent: boolean;
}

// Past the first limit, calls with the same counters are kept as one sum.
const mostSingle = 10_000;
const mostDebts = 20_000;
const batchSize = 100;
// How long debts rest that a working store has refused, as it does those of a damaged key.
const refusedRestMs = 5_000;

export function backlog(send: (settlement: BudgetSettlement) => Stored<readonly number[]>): Backlog {
  const debts = new Map<string, Debt>();
  const owed = new Map<string, number>();
  let flushing: Promise<boolean> | undefined;
  let restsUntil = 0;

  function tally({ counters, at }: BudgetSettlement, amount: number): void {
    for (const counter of counters) {
      const key = periodKey(counter, at);
      const sum = (owed.get(key) ?? 0) + amount;
      if (sum > 0) owed.set(key, sum);
      else owed.delete(key);
    }
  }

  async function pay([key, debt]: [string, Debt]): Promise<void> {
    if (debts.get(key) !== debt) return;
    debt.isSent = true;
    const spent = await send(debt.settlement);
    debts.delete(key);
    tally(debt.settlement, -debt.settlement.amount);
    debt.onSettled(spent, debt.settlement.amount);
  }

  /** Whether all were taken. Unless the store is known to work, one goes first, so that a dead one is asked only once. */
  async function payAll(isWorking: boolean): Promise<boolean> {
    const [first] = debts;
    if (first && !isWorking && !(await paysAll([first]))) return false;
    const rest = [...debts];
    let isClear = true;
    for (let at = 0; at < rest.length && (isClear || isWorking); at += batchSize) {
      if (!(await paysAll(rest.slice(at, at + batchSize)))) isClear = false;
    }
    return isClear;
  }

  async function paysAll(batch: readonly [string, Debt][]): Promise<boolean> {
    return (await Promise.allSettled(batch.map(pay))).every(({ status }) => status === "fulfilled");
  }

  function flush(isWorking: boolean): Promise<boolean> {
    flushing ??= payAll(isWorking).finally(() => {
      flushing = undefined;
    });
    return flushing;
  }

  async function afterFlush<T>(operation: () => Stored<T>): Promise<T> {
    const isClear = await flush(false);
    const answer = await operation();
    if (!isClear && !flushing && Date.now() >= restsUntil) {
      restsUntil = Date.now() + refusedRestMs;
      void flush(true).then((isNowClear) => {
        if (isNowClear) restsUntil = 0;
      });
    }
    return answer;
  }

  return {
    owedTo: (counter) =>
      owed.size === 0 ? 0 : (owed.get(periodKey(counter, Date.now())) ?? 0) + (owed.get(periodKey(counter)) ?? 0),
    after: (operation) => (debts.size === 0 || Date.now() < restsUntil ? operation() : afterFlush(operation)),
    add(settlement, onSettled) {
      const { counters, at, amount } = settlement;
      if (debts.size < mostSingle) debts.set(settlement.id, { settlement, onSettled, isSent: true });
      else {
        // Summed under a new id, which may count a call twice if the store did hear it, but loses none.
        let key = JSON.stringify(counters.map((counter) => periodKey(counter, at)));
        if (debts.get(key)?.isSent) key += "+";
        const sum = debts.get(key);
        if (sum ? sum.isSent : debts.size >= mostDebts) return false;
        const total = { ...settlement, id: leaseId(), amount: amount + (sum?.settlement.amount ?? 0) };
        debts.set(key, { settlement: total, onSettled, isSent: false });
      }
      tally(settlement, amount);
      return true;
    },
  };
}

/** Spend with no time counts in whichever period is running when the store hears of it. */
function periodKey({ key, per }: BudgetCounter, at?: number): string {
  return `${at === undefined ? "" : periodEnd(per, at)} ${key}`;
}
