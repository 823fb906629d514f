import {
  type BudgetBalance,
  type BudgetCounter,
  type BudgetReservation,
  type BudgetSettlement,
  type BudgetStore,
  type BudgetVerdict,
  type Call,
  LlmError,
  type Stored,
} from "@llayer/core";
import { askStore, keepRenewed, leaseId, notify } from "@llayer/core/kit";
import { backlog, type OnSettled } from "./backlog.js";
import { withFormerCounts } from "./former-counts.js";
import { defaultMaxKeys, memoryCounters } from "./memory-store.js";
import { lessened, toUsd } from "./money.js";
import type { BudgetOptions } from "./options.js";

export type Claim = Omit<BudgetReservation, "id" | "leaseMs">;

export interface Grant {
  readonly amount: number;
  /** Replaces the reservation with what was spent. It never throws, and the caller does not wait for it. */
  settle(amount: number, onSettled: OnSettled): void;
}

export type Denial = BudgetVerdict & { granted: false };
export type Hold = Grant | Denial;

/** The layer's side of its store: leases, `whenStoreFails`, and spend that is still to be recorded. */
export interface Ledger {
  reserve(claim: Claim, call: Call | undefined): Stored<Hold>;
  read(counters: readonly BudgetCounter[]): Stored<readonly BudgetBalance[]>;
  /** Where the store fails, it gives this process's own counts. */
  readOrNothing(counters: readonly BudgetCounter[]): Stored<readonly BudgetBalance[]>;
}

function nothing(): void {}

export function ledgerOf(options: BudgetOptions): Ledger {
  const local = localLedger(options.maxKeys ?? defaultMaxKeys);
  return options.store ? withFormerCounts(sharedLedger(options.store, local, options)) : local;
}

function localLedger(maxKeys: number): Ledger {
  const store = memoryCounters(maxKeys);
  // These counters die with the process, so their leases need not lapse. Both casts: memory answers at once.
  const leaseMs = Number.POSITIVE_INFINITY;
  let serial = 0;
  const read: Ledger["read"] = (counters) => store.readBudget("", counters);
  return {
    read,
    readOrNothing: read,
    reserve({ amount, minAmount, counters }) {
      const id = String(serial++);
      const verdict = store.reserveBudget("", { id, leaseMs, amount, minAmount, counters }) as BudgetVerdict;
      if (!verdict.granted) return verdict;
      const { at } = verdict;
      return {
        amount: verdict.amount,
        settle: (spent, onSettled) =>
          onSettled(store.settleBudget("", { id, amount: spent, counters, at }) as number[], spent),
      };
    },
  };
}

function sharedLedger(store: BudgetStore, local: Ledger, options: BudgetOptions): Ledger {
  const { name = "", leaseMs = 60_000, whenStoreFails = "refuse" } = options;
  const owed = backlog((settlement) => store.settleBudget(name, settlement));

  function noteFailure(operation: string, call: Call | undefined): void {
    notify(call?.onNote, { layer: "budget", type: "store-failed", operation, policy: whenStoreFails });
  }

  function owe(settlement: BudgetSettlement, onSettled: OnSettled, call: Call | undefined): void {
    if (owed.add(settlement, onSettled)) return;
    notify(call?.onNote, { layer: "budget", type: "spend-lost", usd: toUsd(settlement.amount) });
  }

  async function record(settlement: BudgetSettlement, onSettled: OnSettled, call: Call | undefined): Promise<void> {
    try {
      const spent = store.settleBudget(name, settlement);
      onSettled("then" in spent ? await spent : spent, settlement.amount);
    } catch {
      noteFailure("settle", call);
      if (settlement.amount > 0) owe(settlement, onSettled, call);
    }
  }

  function holdOf(id: string, { counters }: Claim, verdict: BudgetVerdict, call: Call | undefined): Hold {
    if (!verdict.granted) return verdict;
    const { amount, at } = verdict;
    const renew = (): Stored<void> => store.renewBudget(name, { id, leaseMs, amount, counters, at });
    const stopRenewing = keepRenewed(leaseMs, renew, () => noteFailure("renew", call));
    return {
      amount,
      settle(spent, onSettled) {
        stopRenewing();
        void record({ id, amount: spent, counters, at }, onSettled, call);
      },
    };
  }

  /** Admits a call that the store has not heard of. Its spend is still recorded there. */
  function holdWithoutStore(claim: Claim, call: Call | undefined): Hold {
    const hold = whenStoreFails === "local" ? (local.reserve(claim, call) as Hold) : undefined; // memory answers at once
    if (hold && !("settle" in hold)) return hold;
    return {
      amount: hold?.amount ?? claim.amount,
      settle(amount, onSettled) {
        hold?.settle(amount, nothing);
        if (amount > 0) owe({ id: leaseId(), amount, counters: claim.counters }, onSettled, call);
      },
    };
  }

  // What the store has not taken is counted here, or money already spent would be granted again.
  const read: Ledger["read"] = (counters) =>
    owed.after(async () => {
      const debts = counters.map(owed.owedTo);
      const balances = await store.readBudget(name, counters);
      return balances.map((balance, at) => ({ ...balance, spent: balance.spent + (debts[at] ?? 0) }));
    });

  function reserveBesideDebts({ counters, ...amounts }: Claim, id: string): Stored<BudgetVerdict> {
    const debts = counters.map(owed.owedTo);
    return store.reserveBudget(name, { ...amounts, id, leaseMs, counters: lessened(counters, debts) });
  }

  return {
    read,
    async readOrNothing(counters) {
      try {
        return await read(counters);
      } catch {
        return local.read(counters);
      }
    },
    reserve(claim, call) {
      const id = leaseId();
      const release = (): Promise<void> => record({ id, amount: 0, counters: claim.counters }, nothing, undefined);
      return askStore<BudgetVerdict, Hold>(
        {
          ask: () => owed.after(() => reserveBesideDebts(claim, id)),
          answered: (verdict) => holdOf(id, claim, verdict, call),
          release,
          failed(cause) {
            noteFailure("reserve", call);
            void release(); // a request that timed out may still have been granted
            if (whenStoreFails !== "refuse") return holdWithoutStore(claim, call);
            const message = 'budget: the store failed, and "whenStoreFails" is "refuse".';
            throw new LlmError("budget", message, { cause, code: "store-failed" });
          },
        },
        call?.signal,
      );
    },
  };
}
