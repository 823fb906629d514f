import type { Stored } from "./store.js";

/** One call's hold on a slot. It lapses by itself, so a killed process frees what it held. */
export interface SlotLease {
  /** Whose slots: a user, a tenant, or "" for everyone. Any text. */
  readonly key: string;
  /** Made by the caller, and unique among all processes. */
  readonly id: string;
  /** Milliseconds from now, by the store's clock, until this lease lapses. Other leases keep their own expiry. */
  readonly leaseMs: number;
}

/** Where `concurrency` counts running calls: for each name and key, a set of leases. Lapsed leases do not count. */
export interface SlotStore {
  /**
   * Grants the lease if fewer than `max` are live. An id that is already live is granted again, with a new expiry, and
   * takes no second slot. A store with no room for a new key answers "max-keys", and never drops a live lease.
   */
  acquireSlot(name: string, lease: SlotLease, max: number): Stored<"granted" | "busy" | "max-keys">;
  /** Gives a live lease a new expiry. For one that has lapsed or was released, it changes nothing and gives false. */
  renewSlot(name: string, lease: SlotLease): Stored<boolean>;
  /** Ends the lease. Harmless for one that is not held. */
  releaseSlot(name: string, lease: SlotLease): Stored<void>;
}
