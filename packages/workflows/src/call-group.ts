import type { Call, ChatRequest, Complete, Completion } from "@llayer/core";
import { emitEvents, eventsOf, onAbort, totalsOf } from "@llayer/core/kit";
import { pool } from "./map/pool.js";

/** The model calls behind one answer. None of them streams, so their events cannot interleave. */
export interface CallGroup {
  /** The caller's call without its stream, for work beneath. */
  readonly call: Call;
  /** Calls begun so far. */
  readonly calls: number;
  ask(complete: Complete, request: ChatRequest, call?: Call): Promise<Completion>;
  /** Results in order. The first error aborts the rest, and is thrown. */
  all<Item, Result>(
    items: readonly Item[],
    concurrency: number,
    work: (item: Item, call: Call) => Promise<Result>,
  ): Promise<Result[]>;
  /** Streams the chosen reply to the caller, and gives it with the usage and cost of every call. */
  answer(chosen: Completion): Promise<Completion>;
}

export function callGroup(outer: Call | undefined): CallGroup {
  const { onEvent: _onEvent, restartable: _restartable, ...quiet } = outer ?? {};
  let totals = totalsOf([]);
  let calls = 0;
  let isAllCached = true;

  return {
    call: quiet,
    get calls() {
      return calls;
    },
    async ask(complete, request, call = quiet) {
      call.signal?.throwIfAborted();
      calls++;
      const reply = await complete(request, call);
      totals = totalsOf([totals, reply]);
      isAllCached &&= reply.cached === true;
      return reply;
    },
    async all(items, concurrency, work) {
      const siblings = new AbortController();
      const stopListening = onAbort(quiet.signal, (reason) => siblings.abort(reason));
      const call = { ...quiet, signal: siblings.signal };
      const results: Awaited<ReturnType<typeof work>>[] = [];
      let failure: { error: unknown } | undefined;
      async function run(item: (typeof items)[number], index: number): Promise<void> {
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
      const result = { ...reply, ...totals, ...(isAllCached && { cached: true }) };
      await emitEvents(eventsOf(result), outer);
      return result;
    },
  };
}

/** Whether the model stopped short of a whole answer. */
export function isCutShort({ finishReason }: Completion): boolean {
  return finishReason === "length" || finishReason === "content-filter" || finishReason === "refusal";
}
