import type { Call, Usage } from "@llayer/core";
import { accepts, checkOptions, isCompletion, isRecord, notify, onLastResort } from "@llayer/core/kit";
import { type Flaw, flawOf, notWhole } from "../flaws.js";
import { type MapOptions, mapRules } from "../map/map.js";
import { checkWork, defaultConcurrency, pool } from "../map/pool.js";
import { sizeOf } from "../map/progress.js";
import { trackSpend } from "../spend.js";
import { type Identity, identifier, plainJson } from "./identity.js";
import type { Journal, JournalEntry } from "./journal.js";

export interface BatchOptions<Item, Result = unknown> extends MapOptions {
  /** Keeps each result as it arrives. */
  readonly journal: Journal;
  /** Names an item. Default: its content, with identical items counted apart. */
  readonly id?: (item: Item) => string | number;
  /** Whatever else decides the results, such as the prompt and the model. When it changes, every item runs again. */
  readonly version?: string;
  /** Flaws that a reply may have and still count as done, such as "cut" for a label of one token. Default: none. */
  readonly allow?: readonly Flaw[];
  /** Takes each outcome as it settles, resumed ones too, and `results` stays empty. An error from it ends the run. */
  readonly onResult?: (result: PromiseSettledResult<Result>, index: number) => void | PromiseLike<void>;
}

export interface BatchResult<Result> {
  /** In the items' order, as `Promise.allSettled` gives them. */
  readonly results: PromiseSettledResult<Result>[];
  /** How many came from the journal. */
  readonly resumed: number;
  readonly failed: number;
  /** Of this run's work, failed items included, where every result carries it. */
  readonly usage?: Usage;
  /** In US dollars, likewise. */
  readonly cost?: number;
}

const journalRule = {
  expected: "a journal, such as fileJournal(path)",
  test: (value: unknown) => isRecord(value) && typeof value.open === "function",
};

/**
 * A `map` that can be run again after a crash: items that finished are read from the journal, and those that failed,
 * changed or never ran are run. Items and results must be plain JSON.
 *
 * @example
 * const { results, cost } = await batch(requests, complete, { journal: fileJournal("run.journal") });
 */
export async function batch<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  fn: (item: Item, call: Call, index: number) => Result | PromiseLike<Result>,
  options: BatchOptions<NoInfer<Item>, NoInfer<Result>>,
): Promise<BatchResult<Result>> {
  checkWork("batch", items, fn);
  checkOptions("batch", options, {
    ...mapRules,
    journal: accepts.required(journalRule),
    id: accepts.function,
    version: accepts.text,
    allow: accepts.list(accepts.oneOf("degraded", "cut", "empty")),
    onResult: accepts.function,
  });
  const { journal: source, id, version = "", allow = [], onResult, ...pace } = options;
  const { concurrency = defaultConcurrency, onProgress, ...call } = pace;
  call.signal?.throwIfAborted();
  const identify = identifier(id, version);
  const results: PromiseSettledResult<Result>[] = [];
  const total = sizeOf(items);
  const finished = new Map<string, JournalEntry>();
  const spend = trackSpend();
  let done = 0;
  let failed = 0;
  let resumed = 0;
  const journal = await source.open();

  function flawIn(value: unknown): Flaw | undefined {
    return [value, ...repliesIn(value)].map(flawOf).find((flaw) => flaw && !allow.includes(flaw));
  }

  async function wholeResult(item: Item, index: number): Promise<Result> {
    let standIns = 0;
    const listening = onLastResort(call, () => standIns++);
    const value = await spend.count(listening, (counted) => fn(item, counted, index));
    // A reply carries its own marks. Its text, or a value made from that, has lost them.
    const isSuspect = standIns > 0 && !isCompletion(value) && repliesIn(value).length === 0;
    const flaw = flawIn(isSuspect ? { degraded: true } : value);
    if (flaw) throw notWhole("batch: the reply", flaw, value);
    return value;
  }

  async function outcomeOf(item: Item, index: number): Promise<PromiseSettledResult<Result>> {
    let identity: Identity;
    let value: Result;
    try {
      identity = identify(item);
      if (finished.has(keyOf(identity))) {
        resumed++;
        return { status: "fulfilled", value: finished.get(keyOf(identity))?.value as Result }; // `fn` gave it in an earlier run
      }
      value = await wholeResult(item, index);
      plainJson(value, "a result");
    } catch (reason) {
      call.signal?.throwIfAborted();
      failed++;
      return { status: "rejected", reason };
    }
    // An error here ends the run: more answers would be paid for and lost.
    await journal.append({ ...identity, value });
    return { status: "fulfilled", value };
  }

  async function settle(item: Item, index: number): Promise<void> {
    const outcome = await outcomeOf(item, index);
    if (onResult) await onResult(outcome, index);
    else results[index] = outcome;
    notify(onProgress, { done: ++done, failed, total, ...spend.totals() });
  }

  try {
    for (const entry of journal.entries) if (!flawIn(entry.value)) finished.set(keyOf(entry), entry);
    await pool(items, settle, concurrency, call.signal);
  } finally {
    await journal.close();
  }
  return { results, resumed, failed, ...spend.totals() };
}

/** The replies that a result such as `{ id, reply }` or a list holds. */
function repliesIn(value: unknown): unknown[] {
  return typeof value === "object" && value !== null ? Object.values(value).filter(isCompletion) : [];
}

function keyOf({ id, hash }: Identity): string {
  return `${hash}:${id}`;
}
