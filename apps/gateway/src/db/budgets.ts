import { randomUUID } from "node:crypto";
import type { BudgetBalance, BudgetCounter, BudgetStore } from "@llayer/core";
import { sha256 } from "@llayer/core/kit";
import { memoryBudgetStore } from "@llayer/cost";
import { type Connection, insertMany } from "./connection.js";

interface SavedBudgets {
  readonly store: BudgetStore;
  /** Writes the spend of the counters that have changed. */
  save(): Promise<void>;
}

const columns = { counter: "text", resets_at: "bigint", spent_nanos: "numeric" };
// Totals are written, not increments, so writing twice is harmless.
const keepHigher = `(resets_at, counter) do update set spent_nanos = excluded.spent_nanos
  where excluded.spent_nanos > budget_spend.spent_nanos`;

/**
 * Counters in memory, whose spend is saved in the background. They are saved under a hash, since a counter's key may
 * name a user, and so each is restored when it is first used.
 */
export async function savedBudgets(connection: Connection, onChange: () => void): Promise<SavedBudgets> {
  const memory = memoryBudgetStore();
  const saved = await connection.read
    .selectFrom("budget_spend")
    .selectAll()
    .where("resets_at", ">", Date.now())
    .orderBy("resets_at")
    .execute();
  const unrestored = new Map(saved.map((row) => [row.counter, row]));
  const seen = new Set<string>();
  let changed = new Map<string, readonly [string, BudgetCounter]>();

  function balanceOf(name: string, counter: BudgetCounter): BudgetBalance {
    return (memory.readBudget(name, [counter]) as [BudgetBalance])[0]; // memory answers at once
  }

  function restore(name: string, counters: readonly BudgetCounter[]): void {
    if (unrestored.size === 0) return;
    for (const counter of counters) {
      const id = idOf(name, counter);
      if (seen.has(id)) continue;
      // It only saves hashing again, so it may be forgotten.
      if (seen.size >= 10_000) seen.clear();
      seen.add(id);
      const row = unrestored.get(sha256(id));
      if (!row) continue;
      unrestored.delete(row.counter);
      if (row.resets_at !== balanceOf(name, counter).resetsAt) continue;
      memory.settleBudget(name, { id: randomUUID(), amount: row.spent_nanos, counters: [counter] });
    }
  }

  return {
    store: {
      reserveBudget(name, reservation) {
        restore(name, reservation.counters);
        return memory.reserveBudget(name, reservation);
      },
      renewBudget: (name, renewal) => memory.renewBudget(name, renewal),
      settleBudget(name, settlement) {
        restore(name, settlement.counters);
        if (settlement.amount > 0) {
          for (const counter of settlement.counters) changed.set(idOf(name, counter), [name, counter]);
          onChange();
        }
        return memory.settleBudget(name, settlement);
      },
      readBudget(name, counters) {
        restore(name, counters);
        return memory.readBudget(name, counters);
      },
    },
    async save() {
      if (changed.size === 0) return;
      const saving = changed;
      changed = new Map();
      const rows = [...saving.keys()].sort().map((id) => {
        const { resetsAt, spent } = balanceOf(...(saving.get(id) as [string, BudgetCounter])); // its own key
        return [sha256(id), resetsAt, spent];
      });
      try {
        await connection.write(async (queries) => {
          await queries.deleteFrom("budget_spend").where("resets_at", "<=", Date.now()).execute();
          await insertMany(connection, "budget_spend", columns, rows, keepHigher).execute(queries);
        });
      } catch (error) {
        changed = new Map([...saving, ...changed]);
        throw error;
      }
    },
  };
}

function idOf(name: string, { key, per }: BudgetCounter): string {
  return `${per} ${name.length} ${name}${key}`;
}
