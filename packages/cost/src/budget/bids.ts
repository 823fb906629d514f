import type { BudgetBalance, BudgetCounter } from "@llayer/core";
import type { Claim } from "./ledger.js";
import type { Quote } from "./quote.js";

// A long reply's worst case can be all the money there is. It may take only this share of what is unspent, less what
// others hold, so that calls of the usual length can run beside it.
const longReplyShare = 0.8;

/** The least that a call takes: all that it would get with nothing else running, a usual reply, or anything. */
export type Patience = "whole" | "usual" | "none";

/** The most that a call could reserve if no other call were running. */
export function unspentOf(counters: readonly BudgetCounter[], balances: readonly BudgetBalance[]): number {
  return Math.min(
    ...counters.map(({ capacity = Number.POSITIVE_INFINITY }, at) => capacity - (balances[at]?.spent ?? 0)),
  );
}

/** All or nothing. It needs no balance, so a budget with room to spare is asked only once. */
export function firstBid({ amount, usualAmount, isOpen }: Quote, counters: readonly BudgetCounter[]): Claim {
  return { amount, minAmount: amount, counters: isOpen && amount > usualAmount ? sparing(counters, []) : counters };
}

/** What to ask for when money is short, best first. */
export function bidsFor(
  quote: Quote,
  counters: readonly BudgetCounter[],
  balances: readonly BudgetBalance[],
  patience: Patience,
): Claim[] {
  const { amount, usualAmount, minAmount } = quote;
  const unspent = unspentOf(counters, balances);
  const bids: Claim[] = [];
  if (amount > usualAmount) {
    if (!quote.isOpen && amount <= unspent) bids.push({ amount, minAmount: amount, counters });
    const spared = sparing(counters, balances);
    const long = Math.min(amount, unspentOf(spared, balances));
    if (long > usualAmount)
      bids.push({ amount, minAmount: patience === "whole" ? long : usualAmount, counters: spared });
  }
  const least = patience === "none" ? minAmount : Math.max(minAmount, Math.min(usualAmount, unspent));
  bids.push({ amount: usualAmount, minAmount: least, counters });
  return patience === "whole" ? bids.slice(0, 1) : bids;
}

function sparing(counters: readonly BudgetCounter[], balances: readonly BudgetBalance[]): BudgetCounter[] {
  return counters.map((counter, at) => {
    if (counter.capacity === undefined) return counter;
    const spent = Math.min(counter.capacity, balances[at]?.spent ?? 0);
    return { ...counter, capacity: spent + Math.floor((counter.capacity - spent) * longReplyShare) };
  });
}
