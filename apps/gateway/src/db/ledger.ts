import { setImmediate as nextTurn } from "node:timers/promises";
import { callColumns, toRecord } from "./call-rows.js";
import { type Connection, insertMany } from "./connection.js";
import { rollupWriter } from "./rollups.js";
import type { CallRecord } from "./tables.js";
import type { DatabaseOptions, Ledger } from "./types.js";

const writeEveryMs = 250;
const retryAfterMs = 1_000;
const batchRows = 1_000;
const batchChars = 2_000_000;
const queueChars = 64_000_000;

interface LedgerWriter extends Ledger {
  /** Asks for a flush, though there may be no rows. */
  flushSoon(): void;
  /** The last flush. */
  drain(): Promise<void>;
}

/** `saveSpend` runs at the start of each flush. */
export function ledgerWriter(
  connection: Connection,
  saveSpend: () => Promise<void>,
  { onError, maxQueuedRows }: Required<DatabaseOptions>,
): LedgerWriter {
  const rollUp = rollupWriter(connection);
  const queue: CallRecord[] = [];
  let queuedChars = 0;
  let dropped = 0;
  let overflowing = false;
  let failing = false;
  let closed = false;
  let timer: NodeJS.Timeout | undefined;
  let lastFlush: Promise<unknown> = Promise.resolve();

  function flushSoon(): void {
    if (timer || closed) return;
    timer = setTimeout(flushInBackground, failing ? retryAfterMs : writeEveryMs).unref();
  }

  async function flushInBackground(): Promise<void> {
    // The timer stays set meanwhile, so that flushes do not pile up behind a slow database.
    await lastFlush;
    timer = undefined;
    if (!closed) await flush().catch(onError);
  }

  function flush(): Promise<void> {
    const result = lastFlush.then(writeQueue);
    lastFlush = result.catch(() => {
      failing = true;
      flushSoon();
    });
    return result;
  }

  async function writeQueue(): Promise<void> {
    await saveSpend();
    for (let left = queue.length; left > 0; ) {
      const batch: CallRecord[] = [];
      let chars = 0;
      for (const record of queue.slice(0, Math.min(left, batchRows))) {
        if (chars >= batchChars) break;
        batch.push(record);
        chars += charsOf(record);
      }
      await writeBatch(batch);
      queue.splice(0, batch.length);
      queuedChars -= chars;
      left -= batch.length;
      if (left > 0) await nextTurn();
    }
    failing = false;
    overflowing = false;
  }

  function writeBatch(batch: readonly CallRecord[]): Promise<void> {
    const rows = batch.map((record) => Object.values(record));
    return connection.write(async (queries) => {
      const insert = insertMany<{ id: string }>(connection, "calls", callColumns, rows, "do nothing returning id");
      // A batch is sent again if its commit went unheard, so only the rows that are new are counted.
      const fresh = new Set((await insert.execute(queries)).rows.map(({ id }) => id));
      await rollUp(
        queries,
        batch.filter(({ id }) => fresh.delete(id)),
      );
    });
  }

  function drop(error: unknown): void {
    dropped++;
    if (!overflowing) onError(error);
    overflowing = true;
  }

  return {
    add(row) {
      try {
        if (closed) throw new Error("A call ended after the ledger was closed, and its row is lost.");
        if (queue.length >= maxQueuedRows || queuedChars >= queueChars) {
          throw new Error(`The ledger's queue is full at ${queue.length} rows. New rows are lost until it is written.`);
        }
        const record = toRecord(row);
        queue.push(record);
        queuedChars += charsOf(record);
        flushSoon();
      } catch (error) {
        drop(error);
      }
    },
    flush,
    flushSoon,
    status: () => ({ queued: queue.length, dropped, failing }),
    drain() {
      closed = true;
      clearTimeout(timer);
      return flush();
    },
  };
}

function charsOf({ timeline, prompt_text, reply_text }: CallRecord): number {
  return (timeline?.length ?? 0) + (prompt_text?.length ?? 0) + (reply_text?.length ?? 0);
}
