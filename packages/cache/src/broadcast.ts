import type { StreamEvent } from "@llayer/core";
import { isOutput } from "@llayer/core/kit";

/** Past this many events the history is let go, and no one else can join. */
const maxHistory = 100_000;

interface Link {
  next?: Link & { readonly original: StreamEvent; readonly copy: StreamEvent };
}

interface Reader {
  hasOutput: boolean;
  /** Resolves when it has had every event so far, or has stopped. */
  caughtUp(): Promise<void> | undefined;
  stop(): void;
}

/** One stream for many readers, each at its own pace. The source goes at the pace of the fastest. */
interface Broadcast {
  send(event: StreamEvent): void | Promise<void>;
  hasHistory(): boolean;
  /** Starts at the first event since the last reset. Only the leader is given the source's own objects. */
  read(onEvent: (event: StreamEvent) => unknown, onError: (error: unknown) => void, isLeader: boolean): Reader;
}

export function broadcast(): Broadcast {
  let tail: Link = {};
  let head: Link | undefined = tail;
  let count = 0;
  const pumps = new Set<() => boolean>();
  let sourceWait: Promise<void> | undefined;
  let resumeSource: (() => void) | undefined;

  function releaseSource(): void {
    resumeSource?.();
    sourceWait = resumeSource = undefined;
  }

  return {
    hasHistory: () => head !== undefined,
    send(event) {
      tail.next = { original: event, copy: copyOf(event) };
      tail = tail.next;
      if (++count > maxHistory) head = undefined;
      else if (event.type === "reset") head = tail;
      let isAnyReady = false;
      for (const pump of pumps) isAnyReady = pump() || isAnyReady;
      if (isAnyReady || pumps.size === 0) return;
      sourceWait ??= new Promise((resolve) => {
        resumeSource = resolve;
      });
      return sourceWait;
    },
    read(onEvent, onError, isLeader) {
      let at = head ?? tail;
      let isBusy = false;
      let announce: (() => void) | undefined;
      const reader: Reader = {
        hasOutput: false,
        caughtUp: () =>
          pump() || !pumps.has(pump)
            ? undefined
            : new Promise((resolve) => {
                announce = resolve;
              }),
        stop() {
          pumps.delete(pump);
          announce?.();
          if (pumps.size === 0) releaseSource();
        },
      };
      function resume(): void {
        isBusy = false;
        pump();
      }
      /** Delivers what it can, and tells whether the reader is ready for more. */
      function pump(): boolean {
        while (!isBusy && at.next && pumps.has(pump)) {
          const link = at.next;
          at = link;
          reader.hasOutput = link.copy.type !== "reset" && (reader.hasOutput || isOutput(link.copy));
          isBusy = true;
          try {
            const pending = onEvent(isLeader ? link.original : copyOf(link.copy));
            if (isThenable(pending)) pending.then(resume, onError);
            else isBusy = false;
          } catch (error) {
            onError(error);
          }
        }
        if (isBusy || !pumps.has(pump)) return false;
        announce?.();
        releaseSource();
        return true;
      }
      pumps.add(pump);
      // Later, so that `onError` never runs before its owner has the reader.
      if (at.next) void Promise.resolve().then(pump);
      return reader;
    },
  };
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === "object" && value !== null && "then" in value && typeof value.then === "function";
}

function copyOf(event: StreamEvent): StreamEvent {
  if (event.type === "text" || event.type === "reasoning" || event.type === "tool-call-delta") return { ...event };
  try {
    return structuredClone(event);
  } catch {
    return { ...event }; // an unknown event that holds a function
  }
}
