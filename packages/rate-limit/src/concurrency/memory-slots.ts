import type { SlotStore } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { defaultMaxKeys } from "./options.js";

/** Expiry times by lease id. */
type Leases = Map<string, number>;

const sweepEveryMs = 1000;
const entryOf = (name: string, key: string): string => `${name.length}:${name}${key}`;

function dropLapsed(leases: Leases, now: number): void {
  for (const [id, expiresAt] of leases) if (expiresAt <= now) leases.delete(id);
}

/** Slots in this process's memory, for at most `maxKeys` keys with live leases (default: 100,000). */
export function memorySlots(options: { readonly maxKeys?: number | undefined } = {}): SlotStore {
  checkOptions("memorySlots", options, { maxKeys: accepts.integer(1) });
  const { maxKeys = defaultMaxKeys } = options;
  const entries = new Map<string, Leases>();
  let nextSweepAt = 0;

  // A sweep reads every key, so a flood of new keys must not cause one each.
  function hasRoom(now: number): boolean {
    if (entries.size >= maxKeys && now >= nextSweepAt) {
      nextSweepAt = now + sweepEveryMs;
      for (const [entry, leases] of entries) {
        dropLapsed(leases, now);
        if (leases.size === 0) entries.delete(entry);
      }
    }
    return entries.size < maxKeys;
  }

  return {
    acquireSlot(name, { key, id, leaseMs }, max) {
      const now = Date.now();
      const entry = entryOf(name, key);
      const leases: Leases = entries.get(entry) ?? new Map();
      if (!entries.has(entry) && !hasRoom(now)) return "max-keys";
      if (leases.size >= max) dropLapsed(leases, now);
      if (leases.size >= max && !leases.has(id)) return "busy";
      entries.set(entry, leases.set(id, now + leaseMs));
      return "granted";
    },
    renewSlot(name, { key, id, leaseMs }) {
      const now = Date.now();
      const leases = entries.get(entryOf(name, key));
      if (!leases || (leases.get(id) ?? now) <= now) return false;
      leases.set(id, now + leaseMs);
      return true;
    },
    releaseSlot(name, { key, id }) {
      const entry = entryOf(name, key);
      const leases = entries.get(entry);
      if (leases?.delete(id) && leases.size === 0) entries.delete(entry);
    },
  };
}
