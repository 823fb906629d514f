import type { BudgetCounter, Period } from "@llayer/core";
import { periodEnd } from "./calendar.js";

/** One counter in one period. */
export interface Account {
  readonly key: string;
  readonly page: Page;
  spent: number;
  reserved: number;
}

/** The accounts of one period, which all end together. */
interface Page {
  readonly endsAt: number;
  readonly accounts: Map<string, Account>;
}

interface Lease {
  readonly endsAt: number;
  readonly amount: number;
  readonly accounts: readonly Account[];
}

/** All that the memory store holds for one name. */
export interface Book {
  /** Drops what has ended, and gives the time, which never runs back. */
  tick(): number;
  page(per: Period): Page;
  size(): number;
  /** Opens the account if need be. Undefined where the period that holds `at` has ended. */
  account(counter: BudgetCounter, at: number): Account | undefined;
  hold(id: string, lease: Lease): void;
  release(id: string): void;
}

export function memoryBook(): Book {
  const pages = new Map<Period, Page>();
  const leases = new Map<string, Lease>();
  let now = 0;
  let nextEnd = Number.POSITIVE_INFINITY;

  function page(per: Period): Page {
    let current = pages.get(per);
    if (!current) {
      current = { endsAt: periodEnd(per, now), accounts: new Map() };
      pages.set(per, current);
      nextEnd = Math.min(nextEnd, current.endsAt);
    }
    return current;
  }

  function release(id: string): void {
    const lease = leases.get(id);
    if (!lease) return;
    leases.delete(id);
    for (const account of lease.accounts) {
      account.reserved -= lease.amount;
      if (account.spent === 0 && account.reserved === 0) account.page.accounts.delete(account.key);
    }
  }

  function sweep<Key>(entries: Map<Key, { readonly endsAt: number }>, drop: (key: Key) => void): void {
    for (const [key, { endsAt }] of entries) {
      if (endsAt <= now) drop(key);
      else nextEnd = Math.min(nextEnd, endsAt);
    }
  }

  return {
    page,
    release,
    tick() {
      now = Math.max(now, Date.now());
      if (now < nextEnd) return now;
      nextEnd = Number.POSITIVE_INFINITY;
      sweep(pages, (per) => pages.delete(per));
      sweep(leases, release);
      return now;
    },
    size() {
      let size = 0;
      for (const { accounts } of pages.values()) size += accounts.size;
      return size;
    },
    account({ key, per }, at) {
      const current = page(per);
      if (at !== now && periodEnd(per, at) < current.endsAt) return undefined;
      let account = current.accounts.get(key);
      if (!account) {
        account = { key, page: current, spent: 0, reserved: 0 };
        current.accounts.set(key, account);
      }
      return account;
    },
    hold(id, lease) {
      for (const account of lease.accounts) account.reserved += lease.amount;
      release(id); // after the adding, or an account that only this id holds would be closed
      leases.set(id, lease);
      nextEnd = Math.min(nextEnd, lease.endsAt);
    },
  };
}
