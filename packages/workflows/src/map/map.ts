import type { Call } from "@llayer/core";
import { accepts, checkOptions, notify } from "@llayer/core/kit";
import { trackSpend } from "../spend.js";
import { checkWork, defaultConcurrency, pool } from "./pool.js";
import { type MapProgress, sizeOf } from "./progress.js";

/** `signal`, `metadata`, `onNote` and `fresh` make the `Call` that each item is given. */
export interface MapOptions extends Pick<Call, "signal" | "metadata" | "onNote" | "fresh"> {
  /** Items in hand at once. Default 4. */
  readonly concurrency?: number;
  /** Called as each item settles. Its errors are ignored. */
  readonly onProgress?: (progress: MapProgress) => void;
}

export const mapRules = {
  concurrency: accepts.integer(1),
  onProgress: accepts.function,
  signal: accepts.object,
  metadata: accepts.object,
  onNote: accepts.function,
  fresh: accepts.boolean,
};

/**
 * Runs `fn` on each item, a few at a time, and gives the results in order as `Promise.allSettled` does. It rejects
 * only on abort, or when `items` itself throws. Any `Complete` fits as `fn`.
 *
 * @example
 * const results = await map(texts, (text, call) => translate(text, call), { concurrency: 8, signal });
 */
export async function map<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  fn: (item: Item, call: Call, index: number) => Result | PromiseLike<Result>,
  options: MapOptions = {},
): Promise<PromiseSettledResult<Result>[]> {
  checkWork("map", items, fn);
  checkOptions("map", options, mapRules);
  const { concurrency = defaultConcurrency, onProgress, ...call } = options;
  const results: PromiseSettledResult<Result>[] = [];
  const total = sizeOf(items);
  const spend = trackSpend();
  let done = 0;
  let failed = 0;

  async function settle(item: Item, index: number): Promise<void> {
    try {
      const value = await (onProgress ? spend.count(call, (each) => fn(item, each, index)) : fn(item, call, index));
      results[index] = { status: "fulfilled", value };
    } catch (reason) {
      if (call.signal?.aborted) return;
      results[index] = { status: "rejected", reason };
      failed++;
    }
    notify(onProgress, { done: ++done, failed, total, ...spend.totals() });
  }

  await pool(items, settle, concurrency, call.signal);
  return results;
}
