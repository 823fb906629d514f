import type { Call, Complete } from "../call.js";
import type { StreamEvent } from "../chat.js";
import { abortable } from "./abort.js";
import { type Attempts, trackAttempts } from "./attempts.js";
import { metered } from "./call-meter.js";
import { emitEvents } from "./events.js";
import { collectEvictors } from "./evictors.js";

type Judge<Res> = (result: Res) => boolean | PromiseLike<boolean>;

/** Attempts at one call, of which the caller must keep only an accepted one. `run` makes one that is not judged. */
export interface JudgedAttempts extends Attempts {
  /**
   * Makes one attempt, and asks `accept` about its result. Unless the answer is yes, its events are dropped or taken
   * back with `reset`, and it is evicted from the caches beneath. An error from `accept` does the same, and is rethrown.
   */
  judge<Req, Res>(
    next: Complete<Req, Res>,
    request: Req,
    accept: Judge<Res>,
  ): Promise<{ readonly accepted: boolean; readonly result: Res }>;
}

// Thrown through `Attempts.run`, so that it drops the events that it holds for a rejected attempt.
const rejection = Symbol("rejection");

/**
 * For layers that judge a whole reply. Events go out live on a restartable call, and are otherwise held until the reply
 * is accepted. `hold` holds them on every call, for text that must never be seen unchecked.
 *
 * @example
 * const attempts = judgeAttempts(call);
 * const { accepted, result } = await attempts.judge(cheap, request, ({ text }) => text !== "");
 * return accepted ? result : attempts.run(strong, request);
 */
export function judgeAttempts(call: Call | undefined, options: { readonly hold?: boolean } = {}): JudgedAttempts {
  const attempts = trackAttempts(call);
  const holds = call?.onEvent !== undefined && (options.hold === true || call.restartable !== true);

  async function judge<Req, Res>(
    next: Complete<Req, Res>,
    request: Req,
    accept: Judge<Res>,
  ): Promise<{ accepted: boolean; result: Res }> {
    let rejected: { accepted: false; result: Res } | undefined;
    const { onCached, evictAll } = collectEvictors(call);
    const held: StreamEvent[] = [];
    const hold = (event: StreamEvent): void => {
      if (event.type === "reset") held.length = 0;
      else held.push(event);
    };

    async function withdraw(outward: Call | undefined): Promise<void> {
      const evicted = evictAll();
      if (!holds) await emitEvents([{ type: "reset" }], outward);
      await abortable(evicted, call?.signal);
    }

    const judged: Complete<Req, Res> = async (_request, outward) => {
      // What is held can be dropped, so the layers beneath may start a broken stream over.
      const result = await metered(next)(request, {
        ...outward,
        onCached,
        ...(holds && { onEvent: hold, restartable: true }),
      });
      const events = held.splice(0);
      attempts.throwIfCallerFailed();
      try {
        if (!(await abortable(accept(result), call?.signal))) throw rejection;
      } catch (error) {
        attempts.throwIfCallerFailed();
        await withdraw(outward);
        if (error === rejection) rejected = { accepted: false, result };
        throw error;
      }
      await emitEvents(events, outward);
      return result;
    };

    try {
      return { accepted: true, result: await attempts.run(judged, request) };
    } catch (error) {
      attempts.throwIfCallerFailed();
      if (rejected) return rejected;
      throw error;
    }
  }

  return { ...attempts, judge };
}
