import type { Call, Complete } from "../call.js";
import type { StreamEvent } from "../chat.js";
import { emitEvents } from "./events.js";
import { extend } from "./extend.js";
import { isRecord } from "./json.js";

// A registered symbol, so that duplicate copies of core read each other's marks.
const listenerKey = Symbol.for("llayer.lastResort");

/** Tells the layers above, before its first event, that a canned or stale answer is coming. */
export function announceLastResort(call: (Call & { readonly [listenerKey]?: () => void }) | undefined): void {
  call?.[listenerKey]?.();
}

/** The call to pass beneath, in order to hear of a last resort. The layers above then do not. */
export function onLastResort(call: Call | undefined, listener: () => void): Call {
  return extend(call, { [listenerKey]: listener });
}

/** Sends the events of a last resort that was held back, and gives it. */
export type Release<Res> = (call: Call | undefined) => Promise<Res>;

/**
 * For a layer that may yet find a better answer. A real answer streams as usual. A last resort is returned with no
 * events, and `onHeld` gets the means to send them.
 *
 * @example
 * let release: Release<Completion> | undefined;
 * const result = await holdLastResort(first, (held) => (release = held))(request, call);
 * return release ? second(request, call).catch(() => release(call)) : result;
 */
export function holdLastResort<Req, Res>(
  next: Complete<Req, Res>,
  onHeld: (release: Release<Res>) => void,
): Complete<Req, Res> {
  return async (request, call) => {
    let held: StreamEvent[] | undefined;
    const listening = onLastResort(call, () => {
      held ??= [];
    });
    const send = call?.onEvent;
    const onEvent = (event: StreamEvent): void | Promise<void> => {
      if (held && event.type !== "reset") return void held.push(event);
      held &&= [];
      return send?.(event);
    };
    const result = await next(request, send ? extend(listening, { onEvent }) : listening);
    const events = held;
    if (!events) return result;
    // A layer between may have asked again, and got a real answer after all.
    if (!isDegraded(result)) await emitEvents(events, call);
    else {
      onHeld(async (outward) => {
        announceLastResort(outward);
        await emitEvents(events, outward);
        return result;
      });
    }
    return result;
  };
}

export function isDegraded(result: unknown): boolean {
  return isRecord(result) && result.degraded === true;
}
