import type { Call } from "@llayer/core";
import { accepts } from "@llayer/core/kit";
import { map } from "@llayer/workflows";

export interface PaceOptions {
  /** Cases in flight at once. Default: 4. */
  readonly concurrency?: number;
  /** Called as each case ends. Its errors are ignored. */
  readonly onProgress?: (progress: { readonly done: number; readonly total: number }) => void;
}

export const paceRules = { concurrency: accepts.integer(1), onProgress: accepts.function };

/** `work` records its own failures, so a rejection is an abort and ends the whole job. */
export async function eachCase<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
  { concurrency = 4, onProgress }: PaceOptions,
  call: Call | undefined,
): Promise<Result[]> {
  const settled = await map(items, (item) => work(item), {
    concurrency,
    signal: call?.signal,
    onProgress: onProgress && (({ done }) => onProgress({ done, total: items.length })),
  });
  call?.signal?.throwIfAborted();
  return settled.map((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
}
