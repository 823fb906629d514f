import type { Call, ChatRequest, Complete, Completion } from "@llayer/core";
import { announceLastResort, aside, emitEvents, eventsOf, onAbort, onLastResort } from "@llayer/core/kit";
import { pool } from "./map/pool.js";
import { type Spend, withSpend } from "./spend.js";

/** The model calls behind one answer. None of them streams, so their events cannot interleave. */
export interface CallGroup {
  /** The caller's call without its stream, for work beneath. */
  readonly call: Call;
  /** Calls begun so far. */
  readonly calls: number;
  ask<Res extends Completion>(complete: Complete<ChatRequest, Res>, request: ChatRequest, call?: Call): Promise<Res>;
  /** Asks what the user did not, so that it joins no history. */
  askAside(complete: Complete, request: ChatRequest, call?: Call): Promise<Completion>;
  /** Results in order. The first error aborts the rest, and is thrown. */
  all<Item, Result>(
    items: Iterable<Item> | AsyncIterable<Item>,
    concurrency: number,
    work: (item: Item, call: Call) => Promise<Result>,
  ): Promise<Result[]>;
  /** Streams the chosen reply to the caller, and gives it with the usage and cost of every call. */
  answer(chosen: Completion): Promise<Completion>;
}

export function inGroup<Result>(call: Call | undefined, run: (group: CallGroup) => Promise<Result>): Promise<Result> {
  return withSpend(call, (spend) => run(callGroup(call, spend)));
}

function callGroup(outer: Call | undefined, spend: Spend): CallGroup {
  const { onEvent: _onEvent, restartable: _restartable, ...unstreamed } = outer ?? {};
  // A canned sample or rating is dropped, so the layers above hear only of one that becomes the answer.
  const quiet = onLastResort(unstreamed, () => {});
  let calls = 0;
  let isAllCached = true;

  const ask: CallGroup["ask"] = async (complete, request, call = quiet) => {
    call.signal?.throwIfAborted();
    calls++;
    const reply = await spend.count(call, (counted) => complete(request, counted));
    isAllCached &&= reply.cached === true;
    return reply;
  };

  return {
    call: quiet,
    get calls() {
      return calls;
    },
    ask,
    askAside: (complete, request, call = quiet) => ask(complete, request, aside(call)),
    async all(items, concurrency, work) {
      const siblings = new AbortController();
      const stopListening = onAbort(quiet.signal, (reason) => siblings.abort(reason));
      const call = { ...quiet, signal: siblings.signal };
      const results: Awaited<ReturnType<typeof work>>[] = [];
      let failure: { error: unknown } | undefined;
      async function run(item: Parameters<typeof work>[0], index: number): Promise<void> {
        try {
          results[index] = await work(item, call);
        } catch (error) {
          failure ??= { error };
          siblings.abort();
        }
      }
      try {
        await pool(items, run, concurrency, siblings.signal);
        return results;
      } catch (error) {
        quiet.signal?.throwIfAborted();
        throw failure ? failure.error : error;
      } finally {
        stopListening();
      }
    },
    async answer(chosen) {
      outer?.signal?.throwIfAborted();
      const { cached: _cached, ...reply } = chosen;
      const result = { ...reply, ...spend.totals(), ...(isAllCached && { cached: true }) };
      if (result.degraded) announceLastResort(outer);
      await emitEvents(eventsOf(result), outer);
      return result;
    },
  };
}
