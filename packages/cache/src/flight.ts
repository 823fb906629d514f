import type { Call, StreamEvent } from "@llayer/core";
import { abortController, extend, onAbort } from "@llayer/core/kit";
import { broadcast } from "./broadcast.js";
import { copyOfError } from "./own-error.js";

/** How a flight ended for one caller, who has by then had all of its events. */
export type Landing<T> = { readonly hasOutput: boolean } & (
  | { readonly ok: true; readonly value: T }
  | { readonly ok: false; readonly error: unknown }
);

/** One upstream call, which belongs to no single caller. Only a caller's own trouble rejects its promise. */
export interface Flight<T> {
  /** Starts the work. It comes first, and once. */
  lead(work: (call: Call | undefined) => Promise<T>): Promise<Landing<T>>;
  join(call: Call | undefined): Promise<Landing<T>>;
  canJoin(): boolean;
}

/** `onOver` is called once: when the work has ended, or everyone has left. */
export function flight<T>(leader: Call | undefined, onOver: () => void): Flight<T> {
  const events = leader?.onEvent && broadcast();
  // A leader with no signal and no listener cannot leave, so its flight is never aborted.
  const controller = leader?.signal || events ? abortController() : undefined;
  const arrivals: ((landing: Landing<T>) => void)[] = [];
  let aboard = 0;
  let isOver = false;

  function close(): void {
    if (!isOver) onOver();
    isOver = true;
  }

  function land(landing: Landing<T>): void {
    close();
    // The leader boards first, and has the error itself. Its layers cannot write on that until this loop is over.
    for (const [index, arrive] of arrivals.entries()) {
      arrive(landing.ok || index === 0 ? landing : { ...landing, error: copyOfError(landing.error) });
    }
  }

  function board(call: Call | undefined, isLeader: boolean): Promise<Landing<T>> {
    aboard++;
    if (!call?.signal && !call?.onEvent) return new Promise((resolve) => arrivals.push(resolve));
    return new Promise((resolve, reject) => {
      let hasLeft = false;
      let stopListening: (() => void) | undefined;
      const leave = (reason: unknown): void => {
        if (hasLeft) return;
        hasLeft = true;
        stopListening?.();
        reader?.stop();
        reject(reason);
        if (--aboard > 0 || isOver) return;
        close();
        controller?.abort(reason);
      };
      const reader = call.onEvent && events?.read(call.onEvent, leave, isLeader);
      stopListening = onAbort(call.signal, leave);
      arrivals.push(async (landing) => {
        const pending = reader?.caughtUp();
        if (pending) await pending;
        stopListening?.();
        reader?.stop();
        resolve(reader?.hasOutput ? { ...landing, hasOutput: true } : landing);
      });
    });
  }

  return {
    lead(work) {
      const landing = board(leader, true);
      if (isOver) return landing;
      const shared: Call | undefined = controller
        ? extend(leader, {
            signal: controller.signal,
            ...(events && { onEvent: (event: StreamEvent) => (isOver ? undefined : events.send(event)) }),
          })
        : leader;
      work(shared).then(
        (value) => land({ ok: true, value, hasOutput: false }),
        (error: unknown) => land({ ok: false, error, hasOutput: false }),
      );
      return landing;
    },
    join: (call) => board(call, false),
    canJoin: () => !isOver && (events?.hasHistory() ?? true),
  };
}
