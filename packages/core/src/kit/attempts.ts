import type { Call, Complete } from "../call.js";
import type { StreamEvent } from "../chat.js";
import { abortable } from "./abort.js";
import { metered } from "./call-meter.js";
import { emitEvents, isOutput } from "./events.js";
import { extend } from "./extend.js";
import { watchCall } from "./watch.js";

/** Several attempts at one call, of which the caller must see only one. */
export interface Attempts {
  /**
   * Makes one attempt, after a `reset` if the last one left output. Events before its first output are held, and
   * dropped if it fails.
   */
  run<Req, Res>(next: Complete<Req, Res>, request: Req): Promise<Res>;
  /** Whether another attempt would repeat nothing: no output has left, or the call is restartable. */
  canRepeat(): boolean;
  /** Throws what `onEvent` threw, or the signal's reason. */
  throwIfCallerFailed(): void;
}

const maxHeldEvents = 64;

/**
 * What retry and fallback share.
 *
 * @example
 * const attempts = trackAttempts(call);
 * try {
 *   return await attempts.run(first, request);
 * } catch (error) {
 *   attempts.throwIfCallerFailed();
 *   if (!attempts.canRepeat()) throw error;
 *   return attempts.run(second, request);
 * }
 */
export function trackAttempts(call: Call | undefined): Attempts {
  let hasOutput = false;
  const watch = watchCall(call, (event) => {
    hasOutput = event.type !== "reset" && (hasOutput || isOutput(event));
  });
  const send = watch.call?.onEvent;

  async function runStreamed<Req, Res>(next: Complete<Req, Res>, request: Req): Promise<Res> {
    if (hasOutput) await emitEvents([{ type: "reset" }], watch.call);
    watch.throwIfCallerFailed();
    let held: StreamEvent[] | undefined = [];
    let releasing: Promise<void> | undefined;
    let isOver = false;
    const onEvent = (event: StreamEvent): void | Promise<void> => {
      if (isOver) return;
      if (!held) return send?.(event);
      held.push(event);
      // A source that does not wait may send more during the release. They join the line, so order holds.
      if (!releasing && (isOutput(event) || held.length >= maxHeldEvents)) releasing = release(held);
      return releasing;
    };
    function release(events: StreamEvent[]): Promise<void> | undefined {
      for (let event = events.shift(); event && !isOver; event = events.shift()) {
        const pending = send?.(event);
        if (pending) return pending.then(() => release(events));
      }
      held = undefined;
      return undefined;
    }
    try {
      const result = await metered(next)(request, extend(call, { onEvent }));
      if (held) await abortable(releasing ?? release(held), call?.signal);
      watch.throwIfCallerFailed();
      return result;
    } finally {
      isOver = true;
    }
  }

  return {
    run(next, request) {
      if (send) return runStreamed(next, request);
      return call?.signal?.aborted ? Promise.reject(call.signal.reason) : metered(next)(request, call);
    },
    canRepeat: () => !hasOutput || call?.restartable === true,
    throwIfCallerFailed: watch.throwIfCallerFailed,
  };
}
