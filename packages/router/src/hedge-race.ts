import type { Call, Complete, StreamEvent } from "@llayer/core";
import { holdLastResort, isDegraded, lostRace, notify, onAbort, type Release, trackAttempts } from "@llayer/core/kit";

interface Terms {
  readonly afterMs: number;
  /** Takes one second attempt from the allowance, if there is one left. */
  trySpend(): boolean;
  /** A canned or stale answer may come from beneath. */
  readonly hasLastResort: boolean;
}

/** One hedged call, whose signal has not aborted yet. It settles without waiting for an attempt that it gave up. */
export function race<Req, Res>(
  next: Complete<Req, Res>,
  request: Req,
  call: Call | undefined,
  { afterMs, trySpend, hasLastResort }: Terms,
): Promise<Res> {
  return new Promise((resolve, reject) => {
    // An attempt that is not in here is no longer heard.
    const running = new Set<AbortController>();
    let isHedged = false;
    let hasWinner = false;
    // A stand-in comes at once, but it wins only when no attempt is left.
    let lastResort: Release<Res> | undefined;
    const stopListening = onAbort(call?.signal, fail);
    const timer = setTimeout(() => {
      isHedged = trySpend();
      notify(call?.onNote, { layer: "hedge", type: isHedged ? "hedge" : "capped", afterMs });
      // Without `fresh`, a cache beneath would join this attempt to the slow one. The observer may have aborted.
      if (isHedged && running.size > 0) void start(2, { ...call, fresh: true });
    }, afterMs);

    function fail(error: unknown): void {
      clearTimeout(timer);
      stopListening();
      reject(error);
      for (const controller of running) controller.abort(error);
      running.clear();
    }

    function settleFor(release: Release<Res>): void {
      clearTimeout(timer);
      stopListening();
      resolve(release(call));
    }

    function leave(error: unknown): never {
      fail(error);
      throw error;
    }

    function win(winner: AbortController, attempt: number, result?: Res): void {
      hasWinner = true;
      clearTimeout(timer);
      for (const loser of running) {
        if (loser === winner) continue;
        running.delete(loser);
        loser.abort(lostRace("The other attempt of a hedged call answered first.", result));
      }
      if (isHedged) notify(call?.onNote, { layer: "hedge", type: "won", attempt });
    }

    async function start(attempt: number, given: Call | undefined): Promise<void> {
      const controller = new AbortController();
      running.add(controller);
      const isHeard = (): boolean => running.has(controller) && !controller.signal.aborted && !call?.signal?.aborted;
      // `trackAttempts` holds what comes before output, so the first event to arrive here decides the race.
      const onEvent = (event: StreamEvent): void | Promise<void> => {
        if (!hasWinner && isHeard()) win(controller, attempt);
        if (!isHeard()) return;
        try {
          const pending = call?.onEvent?.(event);
          if (pending && typeof pending.then === "function") return pending.then(undefined, leave);
        } catch (error) {
          leave(error);
        }
      };
      try {
        const own = { ...given, signal: controller.signal, ...(call?.onEvent && { onEvent }) };
        let release: Release<Res> | undefined;
        const ask = hasLastResort ? holdLastResort(next, (held) => (release = held)) : next;
        const result = await trackAttempts(own).run(ask, request);
        if (!isHeard()) return;
        if (release || (isDegraded(result) && !hasWinner)) {
          lastResort ??= release ?? (async () => result);
          running.delete(controller);
          if (running.size === 0) settleFor(lastResort);
          return;
        }
        if (!hasWinner) win(controller, attempt, result);
        running.clear();
        stopListening();
        resolve(result);
      } catch (error) {
        if (!isHeard()) return;
        running.delete(controller);
        if (running.size > 0) return;
        if (lastResort && !hasWinner) settleFor(lastResort);
        else fail(error);
      }
    }

    void start(1, call);
  });
}
