import type { BudgetBalance, BudgetCounter, Stored } from "@llayer/core";
import { abortable } from "@llayer/core/kit";
import type { Hold, Ledger } from "./ledger.js";
import { lessened } from "./money.js";

/** A counter whose limit has been named, or told from its twin, and so may have spend under other keys this period. */
export interface RenamedCounter extends BudgetCounter {
  readonly formerKeys?: readonly string[];
}

const mostRemembered = 100_000;

/** Counts what stands under a counter's former keys as spent. Each is read once a period, since nothing adds to it. */
export function withFormerCounts(ledger: Ledger): Ledger {
  const known = new Map<string, BudgetBalance>();
  const hasFormer = ({ formerKeys }: RenamedCounter): boolean => formerKeys !== undefined;
  const formerSpend = ({ formerKeys = [] }: RenamedCounter): number =>
    formerKeys.reduce((sum, key) => sum + (current(key)?.spent ?? 0), 0);

  function current(key: string): BudgetBalance | undefined {
    const balance = known.get(key);
    return balance && balance.resetsAt > Date.now() ? balance : undefined;
  }

  /** Where the store fails, the operation that follows meets the same failure, and handles it. */
  async function learn(counters: readonly RenamedCounter[]): Promise<number[]> {
    const unread = new Map<string, BudgetCounter>();
    for (const { formerKeys = [], per } of counters) {
      for (const key of formerKeys) if (!current(key)) unread.set(key, { key, per });
    }
    if (unread.size === 0) return counters.map(formerSpend);
    const balances = await Promise.resolve()
      .then(() => ledger.read([...unread.values()]))
      .catch(() => []);
    if (known.size >= mostRemembered) known.clear();
    for (const [at, key] of [...unread.keys()].entries()) if (balances[at]) known.set(key, balances[at]);
    return counters.map(formerSpend);
  }

  const reading =
    (read: Ledger["read"]): Ledger["read"] =>
    (counters): Stored<readonly BudgetBalance[]> =>
      !counters.some(hasFormer)
        ? read(counters)
        : learn(counters).then(async (former) =>
            (await read(counters)).map((balance, at) => ({ ...balance, spent: balance.spent + (former[at] ?? 0) })),
          );

  return {
    read: reading(ledger.read),
    readOrNothing: reading(ledger.readOrNothing),
    reserve(claim, call) {
      if (!claim.counters.some(hasFormer)) return ledger.reserve(claim, call);
      return abortable(learn(claim.counters), call?.signal).then(async (former): Promise<Hold> => {
        const hold = await ledger.reserve({ ...claim, counters: lessened(claim.counters, former) }, call);
        if (!("settle" in hold)) return hold;
        return {
          amount: hold.amount,
          settle: (amount, onSettled) =>
            hold.settle(amount, (spent, added) =>
              onSettled(
                spent.map((each, at) => each + (former[at] ?? 0)),
                added,
              ),
            ),
        };
      });
    },
  };
}
