import { abortable } from "./abort.js";

/** Calls that wait for room, in order of arrival, in one line for each counter. */
export interface WaitingLines {
  /** Gives a call its turn. It stands in no line until it joins one, and it must `leave` in the end. */
  enter(): Waiter;
  /** Whether anyone is waiting on one of these counters. */
  isBusy(counters: readonly Keyed[]): boolean;
  /** Has the first in each counter's line ask again, because room was given back. */
  wake(counters: readonly Keyed[]): void;
}

interface Waiter {
  /** The line of an earlier call that waits on one of these counters, and when that call expects room. */
  ahead(counters: readonly Keyed[]): { readonly key: string; readonly readyAt: number } | undefined;
  /** Stands in this counter's line and in no other. False where the line is full. */
  join(key: string, readyAt?: number): boolean;
  /** Ends after `ms`, or when the call is woken or comes first in its line. */
  nap(ms: number, signal: AbortSignal | undefined): Promise<void>;
  leave(): void;
}

interface Keyed {
  readonly key: string;
}

interface Place {
  readonly turn: number;
  key: string | undefined;
  readyAt: number;
  wake(): void;
}

/** A call stands only in the line of the counter that holds it up, so it delays no one who does not need that counter. */
export function waitingLines(maxLength: number): WaitingLines {
  const lines = new Map<string, Place[]>();
  let turns = 0;

  function leave(place: Place): void {
    if (place.key === undefined) return;
    const line = lines.get(place.key) ?? [];
    const at = line.indexOf(place);
    line.splice(at, 1);
    if (!line[0]) lines.delete(place.key);
    else if (at === 0) line[0].wake();
    place.key = undefined;
  }

  function join(place: Place, key: string): boolean {
    if (place.key === key) return true;
    const line = lines.get(key) ?? [];
    if (line.length >= maxLength) return false;
    leave(place);
    let at = line.length;
    while ((line[at - 1]?.turn ?? -1) > place.turn) at--;
    line.splice(at, 0, place);
    lines.set(key, line);
    place.key = key;
    return true;
  }

  function enter(): Waiter {
    // Room may come back while the call is asking a store, and that must not be slept through.
    let isWoken = false;
    let endNap: (() => void) | undefined;
    const wake = (): void => {
      isWoken = true;
      endNap?.();
    };
    const place: Place = { turn: turns++, key: undefined, readyAt: 0, wake };
    return {
      ahead(counters) {
        for (const { key } of counters) {
          const first = lines.get(key)?.[0];
          if (first && first.turn < place.turn) return { key, readyAt: first.readyAt };
        }
        return undefined;
      },
      join(key, readyAt = 0) {
        place.readyAt = readyAt;
        return join(place, key);
      },
      async nap(ms, signal) {
        let timer: ReturnType<typeof setTimeout> | undefined;
        const ended = new Promise<void>((resolve) => {
          endNap = resolve;
          if (isWoken) resolve();
          else timer = setTimeout(resolve, ms);
        });
        try {
          await abortable(ended, signal);
        } finally {
          clearTimeout(timer);
          isWoken = false;
        }
      },
      leave: () => leave(place),
    };
  }

  return {
    enter,
    isBusy: (counters) => lines.size > 0 && counters.some(({ key }) => lines.has(key)),
    wake(counters) {
      if (lines.size > 0) for (const { key } of counters) lines.get(key)?.[0]?.wake();
    },
  };
}
