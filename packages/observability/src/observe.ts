import { type AnyLayer, type Call, type Complete, defineLayer, explain, type Note } from "@llayer/core";
import { accepts, checkOptions, extend, isOutput, notify, watchCall } from "@llayer/core/kit";
import type { CallContent, CallRecord, Spend } from "./record.js";
import { addSpend, isCostNote } from "./spend.js";
import { count, newTally, recordOf } from "./tally.js";

export interface ObserveOptions {
  /** Hears of each attempt that reports its cost after its call's record was given. Add it to that record's. */
  readonly onLateCost?: (spend: Spend, record: CallRecord) => unknown;
}

export interface Observer extends ObserveOptions {
  readonly onCall: (record: CallRecord, content: CallContent) => unknown;
  readonly onNote?: (note: Note) => unknown;
}

// An aborted attempt unwinds through promises alone, so waiting for it needs no timer and no turn of the event loop.
const unwindingSteps = 200;

/**
 * Gives one record for each call, before the call settles. Errors from `onCall` are ignored, and it is not awaited.
 *
 * @example
 * const complete = observe((record) => ledger.add(record))(openai());
 */
export function observe(
  onCall: (record: CallRecord, content: CallContent) => unknown,
  options: ObserveOptions = {},
): AnyLayer {
  checkOptions("observe", { onCall }, { onCall: accepts.required(accepts.function) });
  checkOptions("observe", options, { onLateCost: accepts.function });
  return observing("observe", { ...options, onCall });
}

export function observing(name: string, observer: Observer): AnyLayer {
  return defineLayer<AnyLayer>(name, (next) => {
    const { provider } = explain(next);
    return (request, call) => observeCall(next, request, call, observer, provider);
  });
}

export async function observeCall<Req, Res>(
  next: Complete<Req, Res>,
  request: Req,
  call: Call | undefined,
  observer: Observer,
  provider: string | undefined,
): Promise<Res> {
  const startedAt = Date.now();
  const start = performance.now();
  const elapsed = (): number => Math.round((performance.now() - start) * 1000) / 1000;
  const tally = newTally(provider);
  let firstTokenMs: number | undefined;
  let given: CallRecord | undefined;
  const watch = watchCall(call, (event) => {
    if (firstTokenMs === undefined && isOutput(event)) firstTokenMs = elapsed();
  });

  function onNote(note: Note): void {
    const record = given;
    if (!record) {
      count(tally, note, elapsed());
      notify(observer.onNote, note);
    } else if (isCostNote(note)) {
      notify((spend: Spend) => observer.onLateCost?.(spend, record), addSpend(undefined, note.usage, note.usd));
    }
    notify(call?.onNote, note);
  }

  let outcome: CallRecord["outcome"] = "ok";
  let content: CallContent = { request };
  try {
    const result = await next(request, extend(watch.call, { onNote }));
    content = { request, result };
    return result;
  } catch (error) {
    outcome = watch.callerFailed() || call?.signal?.aborted ? "aborted" : "error";
    content = { request, error };
    throw error;
  } finally {
    const timing = {
      startedAt,
      outcome,
      streamed: call?.onEvent !== undefined,
      latencyMs: elapsed(),
      firstTokenMs,
      metadata: { ...call?.metadata },
    };
    if (tally.hasStraggler || outcome === "aborted") for (let step = 0; step < unwindingSteps; step++) await undefined;
    notify((ended: CallContent) => {
      given = recordOf(tally, timing, ended);
      return observer.onCall(given, ended);
    }, content);
  }
}
