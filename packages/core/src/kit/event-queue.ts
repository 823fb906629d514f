import type { StreamEvent } from "../chat.js";

/** Carries events that are pushed to a reader that pulls. */
interface EventQueue {
  /** Gives a promise when the reader is behind. Until there is a reader, events are kept and nothing waits. */
  push(event: StreamEvent): Promise<void> | undefined;
  close(): void;
  /** The reader gets the error after the events before it. */
  fail(error: unknown): void;
  /** Drops unread events, and lets the source go on. */
  discard(): void;
  iterator(): AsyncIterator<StreamEvent, undefined>;
}

type Step = IteratorResult<StreamEvent, undefined>;

const maxUnread = 16;
const finished: Step = { done: true, value: undefined };

export function eventQueue(onLeave: () => void): EventQueue {
  let events: StreamEvent[] = [];
  let head = 0;
  let hasReader = false;
  let isClosed = false;
  let failure: { error: unknown } | undefined;
  let room: Promise<void> | undefined;
  let makeRoom: (() => void) | undefined;
  const waiting: ((step: Step | Promise<Step>) => void)[] = [];

  function discard(): void {
    events = [];
    head = 0;
    makeRoom?.();
    room = makeRoom = undefined;
  }

  function ending(): Promise<Step> {
    const failed = failure;
    failure = undefined; // an iterator throws once, and is then done
    return failed ? Promise.reject(failed.error) : Promise.resolve(finished);
  }

  function close(): void {
    isClosed = true;
    for (const resolve of waiting.splice(0)) resolve(ending());
  }

  function next(): Promise<Step> {
    const value = events[head];
    if (!value) return isClosed ? ending() : new Promise((resolve) => waiting.push(resolve));
    if (++head === events.length) discard();
    return Promise.resolve({ done: false, value });
  }

  async function leave(): Promise<Step> {
    failure = undefined;
    discard();
    close();
    onLeave();
    return finished;
  }

  return {
    push(event) {
      const resolve = waiting.shift();
      if (resolve) resolve({ done: false, value: event });
      else events.push(event);
      if (!hasReader || events.length - head < maxUnread) return undefined;
      room ??= new Promise((release) => {
        makeRoom = release;
      });
      return room;
    },
    close,
    fail(error) {
      if (!isClosed) failure = { error };
      close();
    },
    discard,
    iterator() {
      if (hasReader) throw new TypeError("A reply can be iterated once. For all of it again, await its `completion`.");
      hasReader = true;
      return { next, return: leave };
    },
  };
}
