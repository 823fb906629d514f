import type { LimitStore, LimitVerdict } from "@llayer/core";
import { type ExpiringMap, expiringMap } from "./expiring-map.js";
import { addToWindow, type Bucket, waitToFit } from "./window.js";

export const defaultMaxKeys = 100_000;
export const granted: LimitVerdict = Object.freeze({ granted: true });

interface Ledger {
  readonly counters: ExpiringMap<Bucket[]>;
  readonly leases: ExpiringMap<readonly { readonly bucket: Bucket; readonly amount: number }[]>;
}

export function memoryCounters(maxKeys: number): LimitStore {
  const ledgers = new Map<string, Ledger>();

  function ledgerOf(name: string, now: number): Ledger {
    let ledger = ledgers.get(name);
    if (!ledger) {
      ledger = { counters: expiringMap(), leases: expiringMap() };
      ledgers.set(name, ledger);
    }
    ledger.leases.sweep(now);
    return ledger;
  }

  return {
    reserveLimits(name, { id, leaseMs, charges }) {
      const now = Date.now();
      const { counters, leases } = ledgerOf(name, now);
      const roomAt = counters.sweep(now);
      let keys = counters.size();
      let retryAfterMs = 0;
      let key = "";
      for (const charge of charges) {
        const buckets = counters.get(charge.key);
        if (!buckets) keys++;
        const waitMs = buckets ? waitToFit(buckets, charge, now) : 0;
        if (waitMs > retryAfterMs) [retryAfterMs, key] = [waitMs, charge.key];
      }
      if (retryAfterMs > 0) return { granted: false, retryAfterMs, key };
      if (keys > maxKeys && keys > counters.size()) {
        return { granted: false, retryAfterMs: Number.isFinite(roomAt) ? roomAt - now : (charges[0]?.windowMs ?? 0) };
      }
      const held = charges.map(({ key, amount, windowMs }) => ({
        bucket: count(counters, key, amount, windowMs, now),
        amount,
      }));
      if (leaseMs > 0) leases.set(id, held, now, leaseMs);
      return granted;
    },
    settleLimits(name, { id, charges }) {
      const now = Date.now();
      const { counters, leases } = ledgerOf(name, now);
      const held = leases.get(id);
      leases.delete(id);
      held?.forEach(({ bucket, amount }, index) => {
        const used = charges[index];
        if (!used) return;
        if (used.amount > amount) count(counters, used.key, used.amount - amount, used.windowMs, now);
        else bucket.amount -= amount - used.amount;
      });
    },
  };
}

function count(counters: Ledger["counters"], key: string, amount: number, windowMs: number, now: number): Bucket {
  const buckets = counters.get(key) ?? [];
  const bucket = addToWindow(buckets, amount, windowMs, now);
  counters.set(key, buckets, bucket.lastAt, windowMs);
  return bucket;
}
