import type { FlagStore } from "@llayer/core";
import { decodeLabel, encodeLabel, type Label, labelFormat } from "./label.js";
import { isSameRelease } from "./release.js";

type Change = (stored: Label | undefined) => Label;

/** This process's copy of the labels in a store. */
interface LabelStore {
  /** Never rejects. Gives no promise where there is no need to wait. */
  refresh(): Promise<void> | undefined;
  hasFailed(): boolean;
  known(key: string): Label | "unreadable" | undefined;
  /** Asks the store, and rejects if it fails. */
  read(key: string): Promise<Label | undefined>;
  update(key: string, change: Change): Promise<void>;
}

interface LabelStoreOptions {
  readonly store: FlagStore | undefined;
  readonly name: string;
  readonly cacheMs: number;
  /** Runs before flags that differ from the last are put to use. If it rejects, the read has failed. */
  readonly onChange: (flags: Readonly<Record<string, string>>) => unknown;
}

const maxSwaps = 100;

export function labelStore({ store, name, cacheMs, onChange }: LabelStoreOptions): LabelStore {
  let labels = new Map<string, Label | "unreadable">();
  let lastRead = "";
  let readAt = Number.NEGATIVE_INFINITY;
  let reading: Promise<void> | undefined;
  let writing: Promise<unknown> = Promise.resolve();
  // A read in flight may be older than these, and must not undo them.
  const writtenSinceRead = new Map<string, Label>();
  let hasFailed = false;

  async function readAll(from: FlagStore): Promise<void> {
    if (writtenSinceRead.size > 0) lastRead = "";
    writtenSinceRead.clear();
    try {
      const flags = await from.get(name);
      const text = JSON.stringify(flags);
      if (text !== lastRead) {
        await onChange(flags);
        const stored = Object.entries(flags).map(([key, value]) => [key, decodeLabel(value)] as const);
        labels = new Map([...stored, ...writtenSinceRead]);
        lastRead = text;
      }
      hasFailed = false;
    } catch {
      hasFailed = true;
    }
    readAt = performance.now();
  }

  async function readOne(key: string): Promise<{ text: string | undefined; label: Label | undefined }> {
    const text = (await store?.get(name))?.[key];
    const label = store ? (text === undefined ? undefined : decodeLabel(text)) : labels.get(key);
    if (label !== "unreadable") return { text, label };
    throw new Error(
      `registry: the stored label ${key} is not in format ${labelFormat}. Upgrade, or delete it from "${name}".`,
    );
  }

  async function save(key: string, expected: string | undefined, label: Label): Promise<boolean> {
    if (store?.swap) return store.swap(name, key, expected, encodeLabel(label));
    await store?.set(name, key, encodeLabel(label));
    return true;
  }

  async function write(key: string, change: Change): Promise<void> {
    let wanted: Label | undefined;
    for (let swaps = 0; swaps < maxSwaps; swaps++) {
      const { text, label } = await readOne(key);
      // Two people who roll back at the same moment mean one rollback.
      const isDone = label !== undefined && isSameRelease(label.releases[0], wanted?.releases[0]);
      wanted = isDone ? label : change(label);
      if (!isDone && !(await save(key, text, wanted))) continue;
      labels.set(key, wanted);
      writtenSinceRead.set(key, wanted);
      return;
    }
    throw new Error(`registry: others changed the label ${key} ${maxSwaps} times in a row. Try again.`);
  }

  return {
    refresh() {
      if (!store || performance.now() - readAt < cacheMs) return undefined;
      reading ??= readAll(store).then(() => {
        reading = undefined;
      });
      // While the store is down, calls do not wait out its deadline again.
      return hasFailed ? undefined : reading;
    },
    hasFailed: () => hasFailed,
    known: (key) => labels.get(key),
    read: async (key) => (await readOne(key)).label,
    update(key, change) {
      const written = writing.then(() => write(key, change));
      writing = written.catch(() => {});
      return written;
    },
  };
}
