import { type ApiKey, hashSecret, type Keys } from "../db/index.js";
import { type AddressTest, addressTest } from "./addresses.js";

export interface KnownKey {
  readonly key: ApiKey;
  readonly allowsAddress: AddressTest;
}

/** "busy": too many unknown keys have been tried this second, so the database was not asked. */
export type KeyLookup = KnownKey | "unknown" | "busy";

export interface Keyring {
  /** Answers without a promise from the cache. Rejects if the database fails. */
  find(secret: string, address: string): KeyLookup | Promise<KeyLookup>;
  forget(id: string): void;
}

/** How long another gateway may go on accepting a revoked key. */
export const keyCacheMs = 5_000;
const mostCached = 10_000;
const mostMissesASecond = { ofAddress: 100, ofAll: 1_000 };

export function keyring(keys: Pick<Keys, "findByHash">): Keyring {
  // An entry stays after it goes stale, so that a key in use is refreshed even during a flood of unknown ones.
  const known = new Map<string, KnownKey & { readonly staleAt: number }>();
  const pending = new Map<string, Promise<KeyLookup>>();
  let revision = 0;
  let second = newSecond();

  async function load(hash: string): Promise<KeyLookup> {
    const [askedAt, askedRevision] = [performance.now(), revision];
    const key = await keys.findByHash(hash);
    // A key was revoked meanwhile, so the answer may be out of date.
    if (revision !== askedRevision) return load(hash);
    known.delete(hash);
    if (!key) return "unknown";
    const allowsAddress = key.addresses ? addressTest(key.addresses) : () => true;
    const entry = { key, allowsAddress, staleAt: askedAt + keyCacheMs };
    const [oldest] = known.keys();
    if (oldest !== undefined && known.size >= mostCached) known.delete(oldest);
    known.set(hash, entry);
    return entry;
  }

  function loadOnce(hash: string): Promise<KeyLookup> {
    const loading = load(hash).finally(() => pending.delete(hash));
    pending.set(hash, loading);
    return loading;
  }

  /** A lookup counts as a miss until it finds a key. */
  async function loadStranger(hash: string, address: string): Promise<KeyLookup> {
    if (performance.now() >= second.endsAt) second = newSecond();
    const window = second;
    if (window.unknown.has(hash)) return "unknown";
    const missesOfAddress = (): number => window.byAddress.get(address) ?? 0;
    if (window.misses >= mostMissesASecond.ofAll || missesOfAddress() >= mostMissesASecond.ofAddress) return "busy";
    const count = (misses: number): void => {
      window.misses += misses;
      window.byAddress.set(address, missesOfAddress() + misses);
    };
    count(1);
    const found = await loadOnce(hash);
    if (found === "unknown") window.unknown.add(hash);
    else count(-1);
    return found;
  }

  return {
    find(secret, address) {
      const hash = hashSecret(secret);
      const entry = known.get(hash);
      if (entry && performance.now() < entry.staleAt) return entry;
      return pending.get(hash) ?? (entry ? loadOnce(hash) : loadStranger(hash, address));
    },
    forget(id) {
      revision++;
      for (const [hash, { key }] of known) if (key.id === id) known.delete(hash);
    },
  };
}

function newSecond(): { endsAt: number; misses: number; byAddress: Map<string, number>; unknown: Set<string> } {
  return { endsAt: performance.now() + 1_000, misses: 0, byAddress: new Map(), unknown: new Set() };
}
