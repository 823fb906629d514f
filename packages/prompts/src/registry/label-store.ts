import type { FlagStore } from "@llayer/core";
import { isRecord } from "@llayer/core/kit";
import { isRelease, type Release } from "./release.js";

/** A label's releases, the current one first. */
export type History = readonly Release[];

/** This process's copy of the labels in a store. */
interface LabelStore {
  /** Never rejects. Gives no promise where there is no need to wait. */
  refresh(): Promise<void> | undefined;
  hasFailed(): boolean;
  known(key: string): History | "unreadable" | undefined;
  update(key: string, change: (stored: History | undefined) => History): Promise<void>;
}

const format = 1;
const maxReleases = 20;

function decode(text: string): History | "unreadable" {
  try {
    const value: unknown = JSON.parse(text);
    const releases = isRecord(value) && value.v === format ? value.releases : undefined;
    return Array.isArray(releases) && releases.length > 0 && releases.every(isRelease) ? releases : "unreadable";
  } catch {
    return "unreadable";
  }
}

export function labelStore(store: FlagStore | undefined, name: string, cacheMs: number): LabelStore {
  let labels = new Map<string, History | "unreadable">();
  let readAt = Number.NEGATIVE_INFINITY;
  let reading: Promise<void> | undefined;
  let writing: Promise<unknown> = Promise.resolve();
  // A read in flight may be older than these, and must not undo them.
  const writtenSinceRead = new Map<string, History>();
  let hasFailed = false;

  async function read(from: FlagStore): Promise<void> {
    writtenSinceRead.clear();
    try {
      const stored = Object.entries(await from.get(name)).map(([key, text]) => [key, decode(text)] as const);
      labels = new Map([...stored, ...writtenSinceRead]);
      hasFailed = false;
    } catch {
      hasFailed = true;
    }
    readAt = performance.now();
  }

  async function write(key: string, change: (stored: History | undefined) => History): Promise<void> {
    const text = (await store?.get(name))?.[key];
    const stored = store ? (text === undefined ? undefined : decode(text)) : labels.get(key);
    if (stored === "unreadable") {
      throw new Error(
        `registry: the stored label ${key} is not in format ${format}. Upgrade, or delete it from "${name}".`,
      );
    }
    const releases = change(stored).slice(0, maxReleases);
    await store?.set(name, key, JSON.stringify({ v: format, releases }));
    labels.set(key, releases);
    writtenSinceRead.set(key, releases);
  }

  return {
    refresh() {
      if (!store || performance.now() - readAt < cacheMs) return undefined;
      reading ??= read(store).then(() => {
        reading = undefined;
      });
      // While the store is down, calls do not wait out its deadline again.
      return hasFailed ? undefined : reading;
    },
    hasFailed: () => hasFailed,
    known: (key) => labels.get(key),
    update(key, change) {
      const written = writing.then(() => write(key, change));
      writing = written.catch(() => {});
      return written;
    },
  };
}
