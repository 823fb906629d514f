import { abortable } from "@llayer/core/kit";

type Items<Item> = Iterable<Item> | AsyncIterable<Item>;

export const defaultConcurrency = 4;

/**
 * Runs `work` on each item, taking the next only when there is room for it. After an error or an abort it takes no
 * more, and rejects once the work in hand has settled, so that nothing outlives it.
 */
export async function pool<Item>(
  items: Items<Item>,
  work: (item: Item, index: number) => Promise<void>,
  concurrency: number,
  signal: AbortSignal | undefined,
): Promise<void> {
  signal?.throwIfAborted();
  const source = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  let running = 0;
  let failure: { error: unknown } | undefined;
  let wake: (() => void) | undefined;
  let isExhausted = false;

  async function start(item: Item, index: number): Promise<void> {
    running++;
    try {
      await work(item, index);
    } catch (error) {
      failure ??= { error };
    }
    running--;
    wake?.();
  }

  function oneSettled(): Promise<void> {
    return new Promise((resolve) => {
      wake = resolve;
    });
  }

  try {
    for (let index = 0; !failure && !signal?.aborted; index++) {
      const step = await abortable(source.next(), signal);
      isExhausted = step.done === true;
      if (step.done || failure || signal?.aborted) break;
      void start(step.value, index);
      if (running >= concurrency) await oneSettled();
    }
  } catch (error) {
    failure ??= { error };
  }
  // Not awaited: a generator that is stuck in `next` would never answer.
  if (!isExhausted) void (async () => source.return?.())().catch(() => {});
  while (running > 0) await oneSettled();
  signal?.throwIfAborted();
  if (failure) throw failure.error;
}

export function checkWork(owner: string, items: unknown, fn: unknown): void {
  const isIterable =
    typeof items === "object" && items !== null && (Symbol.iterator in items || Symbol.asyncIterator in items);
  if (!isIterable) throw new TypeError(`${owner}: the items must be an array, an iterable or an async iterable.`);
  if (typeof fn !== "function") throw new TypeError(`${owner}: the second argument must be a function.`);
}
