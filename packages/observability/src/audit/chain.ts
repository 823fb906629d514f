import { notify } from "@llayer/core/kit";
import { type AuditEntry, type ChainEnd, hasher } from "./entry.js";

export type Facts = Omit<AuditEntry, "version" | "sequence" | "previous" | "hash">;

interface ChainOptions {
  readonly write: (entry: AuditEntry) => unknown;
  readonly key: string | undefined;
  readonly after: ChainEnd;
  readonly maxPending: number;
  readonly onError: (error: unknown) => unknown;
}

interface Chain {
  append(facts: Facts): void;
  flush(): Promise<void>;
}

/** Writes one entry at a time. One that fails stays first in line, and is tried again at the next append or flush. */
export function chain({ write, key, after, maxPending, onError }: ChainOptions): Chain {
  const hashOf = hasher(key);
  const pending: Facts[] = [];
  let last = after;
  let lost = 0;
  let draining: Promise<void> | undefined;

  async function drain(): Promise<void> {
    try {
      for (let facts = pending[0]; facts; facts = pending[0]) {
        const fields = { version: 1 as const, sequence: last.sequence + 1, ...facts, previous: last.hash };
        const hash = await hashOf(fields);
        await write({ ...fields, hash });
        last = { sequence: fields.sequence, hash };
        pending.shift();
      }
    } catch (error) {
      notify(onError, error);
      throw error;
    } finally {
      draining = undefined;
    }
  }

  async function flush(): Promise<void> {
    if (pending.length > 0) draining ??= drain();
    await draining;
  }

  return {
    flush,
    append(facts) {
      if (pending.length < maxPending) {
        pending.push(lost > 0 ? { ...facts, lost } : facts);
        lost = 0;
      } else {
        lost++;
        notify(onError, new Error(`audit: ${maxPending} entries wait to be written, so a call was left out.`));
      }
      if (!draining) flush().catch(() => {}); // `drain` has reported it
    },
  };
}
