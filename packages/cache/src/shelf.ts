import type { Call, Stored } from "@llayer/core";
import { isCompletion } from "@llayer/core/kit";
import { decodeEntry, type Entry, encodeEntry } from "./entry.js";
import { memoryCacheStore } from "./memory-store.js";
import type { CacheOptions } from "./options.js";
import { askStore } from "./store-access.js";

/** The right to write an entry when a call ends. Removing that entry in the meantime revokes it. */
export interface Claim {
  readonly key: string;
  readonly tags: string[];
  isRevoked: boolean;
}

/** A cache's entries: those in its store, and those that are on their way. */
export interface Shelf {
  read(key: string, call: Call | undefined): Stored<Entry | undefined>;
  claim(key: string, tags: string[]): Claim;
  write(claim: Claim, result: unknown, snapshot: string, call: Call | undefined): Stored<void>;
  release(claim: Claim): void;
  /** Never rejects, so that it cannot hide why a layer refused the reply. */
  evict(key: string, call: Call | undefined): Promise<void>;
  delete(key: string): Stored<void>;
  invalidate(tag: string): Stored<void>;
  clear(): Stored<void>;
}

export function shelf(options: Omit<CacheOptions, "key">): Shelf {
  const { name = "", ttlMs = 3_600_000, staleMs = 0, storeTimeoutMs = 250, maxEntries, maxBytes } = options;
  const store = options.store ?? memoryCacheStore({ maxEntries, maxBytes });
  const claims = new Set<Claim>();

  function revoke(matches: (claim: Claim) => boolean): void {
    for (const claim of claims) if (matches(claim)) claim.isRevoked = true;
  }

  function remove(key: string): Stored<void> {
    revoke((claim) => claim.key === key);
    return store.delete(name, key);
  }

  function set(claim: Claim, value: string): Stored<void> {
    const written = store.set(name, claim.key, value, { ttlMs: Math.ceil(ttlMs + staleMs), tags: claim.tags });
    if (!written) return;
    // A removal may overtake a slow write, even one that the call no longer waits for.
    const pending = { ...claim };
    claims.add(pending);
    return Promise.resolve(written)
      .finally(() => claims.delete(pending))
      .then(() => (pending.isRevoked ? store.delete(name, claim.key) : undefined));
  }

  return {
    read(key, call) {
      const text = askStore("get", () => store.get(name, key), storeTimeoutMs, call);
      return text instanceof Promise ? text.then(decodeEntry) : decodeEntry(text);
    },
    claim(key, tags) {
      const claim = { key, tags, isRevoked: false };
      claims.add(claim);
      return claim;
    },
    write(claim, result, snapshot, call) {
      if (claim.isRevoked) return;
      const value = encodeEntry(snapshot, isCompletion(result), Date.now() + ttlMs);
      return askStore("set", () => set(claim, value), storeTimeoutMs, call);
    },
    release(claim) {
      claim.isRevoked = true;
      claims.delete(claim);
    },
    evict: async (key, call) => askStore("delete", () => remove(key), storeTimeoutMs, { onNote: call?.onNote }),
    delete: remove,
    invalidate(tag) {
      revoke((claim) => claim.tags.includes(tag));
      return store.invalidate(name, tag);
    },
    clear() {
      revoke(() => true);
      return store.clear(name);
    },
  };
}
