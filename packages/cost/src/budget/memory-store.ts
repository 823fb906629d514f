import type { BudgetRenewal, BudgetStore, BudgetVerdict } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { type Book, memoryBook } from "./memory-book.js";

export interface MemoryBudgetStoreOptions {
  /** The most live counters under one name. At that size a new key is refused. Default: 100,000. */
  readonly maxKeys?: number;
}

export const defaultMaxKeys = 100_000;
const rememberedMs = 600_000;
const rememberedIds = 100_000;

/**
 * Budget counters in this process, for layers that share them by name. It remembers a settled id for ten minutes, or
 * until 100,000 more have been settled.
 *
 * @example
 * budget({ limits: [{ usd: 5, per: "day" }], name: "chat", store: memoryBudgetStore() });
 */
export function memoryBudgetStore(options: MemoryBudgetStoreOptions = {}): BudgetStore {
  checkOptions("memoryBudgetStore", options, { maxKeys: accepts.integer(1) });
  const store = memoryCounters(options.maxKeys ?? defaultMaxKeys);
  let recent = new Map<string, readonly number[]>();
  let older = recent;
  let turnsAt = 0;

  function answerTo(receipt: string): readonly number[] | undefined {
    if (recent.size >= rememberedIds || Date.now() >= turnsAt) {
      [older, recent, turnsAt] = [recent, new Map(), Date.now() + rememberedMs];
    }
    return recent.get(receipt) ?? older.get(receipt);
  }

  return {
    ...store,
    renewBudget(name, renewal) {
      if (!answerTo(JSON.stringify([name, renewal.id]))) store.renewBudget(name, renewal);
    },
    settleBudget(name, settlement) {
      const receipt = JSON.stringify([name, settlement.id]);
      const spent = answerTo(receipt) ?? (store.settleBudget(name, settlement) as number[]); // memory answers at once
      recent.set(receipt, spent);
      return spent;
    },
  };
}

/** The store without its memory of settled ids: enough for a layer's own counters, where nothing is sent twice. */
export function memoryCounters(maxKeys: number): BudgetStore {
  const books = new Map<string, Book>();

  function bookOf(name: string): Book {
    if (!books.has(name)) books.set(name, memoryBook());
    return books.get(name) as Book; // set just above
  }

  return {
    reserveBudget(name, { id, leaseMs, amount: wanted, minAmount, counters }): BudgetVerdict {
      const book = bookOf(name);
      const at = book.tick();
      let amount = wanted;
      let newKeys = 0;
      let soonestMs = Number.POSITIVE_INFINITY;
      let refusal: (BudgetVerdict & { granted: false }) | undefined;
      for (const { key, per, capacity = Number.POSITIVE_INFINITY } of counters) {
        const { accounts, endsAt } = book.page(per);
        const account = accounts.get(key);
        if (!account) newKeys++;
        const room = account ? capacity - account.spent - account.reserved : capacity;
        const retryAfterMs = endsAt - at;
        amount = Math.min(amount, room);
        soonestMs = Math.min(soonestMs, retryAfterMs);
        if (room < minAmount && retryAfterMs > (refusal?.retryAfterMs ?? 0))
          refusal = { granted: false, key, retryAfterMs };
      }
      if (refusal) return refusal;
      if (newKeys > 0 && book.size() + newKeys > maxKeys) return { granted: false, retryAfterMs: soonestMs };
      hold(book, { id, leaseMs, amount, counters, at }, at);
      return { granted: true, amount, at };
    },
    renewBudget(name, renewal) {
      const book = bookOf(name);
      hold(book, renewal, book.tick());
    },
    settleBudget(name, { id, amount, counters, at }) {
      const book = bookOf(name);
      const now = book.tick();
      const spent = counters.map((counter) => {
        if (amount === 0) return book.page(counter.per).accounts.get(counter.key)?.spent ?? 0;
        const account = book.account(counter, at ?? now);
        if (account) account.spent += amount;
        return account?.spent ?? 0;
      });
      book.release(id);
      return spent;
    },
    readBudget(name, counters) {
      const book = bookOf(name);
      book.tick();
      return counters.map(({ key, per }) => {
        const { accounts, endsAt } = book.page(per);
        const { spent = 0, reserved = 0 } = accounts.get(key) ?? {};
        return { spent, reserved, resetsAt: endsAt };
      });
    },
  };
}

function hold(book: Book, { id, leaseMs, amount, counters, at }: BudgetRenewal, now: number): void {
  if (amount === 0) return;
  const accounts = counters.map((counter) => book.account(counter, at)).filter((account) => account !== undefined);
  book.hold(id, { endsAt: now + leaseMs, amount, accounts });
}
