import type { FlagStore } from "@llayer/core";

/** This process's copy of the keys that are set under one name. */
interface FlagsView {
  /** The last known keys. */
  readonly keys: ReadonlySet<string>;
  /** Whether the store has ever been read. */
  isKnown(): boolean;
  /** What the last read threw, if it failed. */
  failure(): { readonly error: unknown } | undefined;
  isStale(): boolean;
  /** Reads the store, or joins the read in flight. It never rejects, and gives no promise if the store gave none. */
  refresh(): Promise<void> | undefined;
  write(key: string, isSet: boolean): Promise<void>;
}

export function viewFlags(store: FlagStore, name: string, cacheMs: number): FlagsView {
  const keys = new Set<string>();
  // A read in flight may be older than these, and must not undo them.
  const writtenSinceRead = new Map<string, boolean>();
  let reading: Promise<void> | undefined;
  let failure: { error: unknown } | undefined;
  let isKnown = false;
  let readAt = Number.NEGATIVE_INFINITY;

  function apply(key: string, isSet: boolean): void {
    if (isSet) keys.add(key);
    else keys.delete(key);
  }

  function learn(flags: Readonly<Record<string, string>>): void {
    const found = Object.keys(flags);
    keys.clear();
    for (const key of found) keys.add(key);
    for (const [key, isSet] of writtenSinceRead) apply(key, isSet);
    isKnown = true;
    finish(undefined);
  }

  function finish(outcome: { error: unknown } | undefined): void {
    failure = outcome;
    reading = undefined;
    readAt = Date.now();
    writtenSinceRead.clear();
  }

  return {
    keys,
    isKnown: () => isKnown,
    failure: () => failure,
    isStale() {
      const ageMs = Date.now() - readAt;
      return ageMs >= cacheMs || ageMs < 0; // a clock that is set back must not freeze the copy
    },
    refresh() {
      if (reading) return reading;
      try {
        const flags = store.get(name);
        if (isPending(flags)) reading = flags.then(learn).catch((error: unknown) => finish({ error }));
        else learn(flags);
      } catch (error) {
        finish({ error });
      }
      return reading;
    },
    async write(key, isSet) {
      await (isSet ? store.set(name, key, "on") : store.delete(name, key));
      apply(key, isSet);
      if (reading) writtenSinceRead.set(key, isSet);
    },
  };
}

function isPending<T extends object>(value: T | Promise<T>): value is Promise<T> {
  return "then" in value && typeof value.then === "function";
}
