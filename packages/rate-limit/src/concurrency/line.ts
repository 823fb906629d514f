import type { Call, SlotLease } from "@llayer/core";
import { notify, onAbort } from "@llayer/core/kit";
import { outranks, type Queue, type Ranked, rankedQueue } from "./queue.js";
import { refusal } from "./refusal.js";

/** One call's request for a slot. */
export interface Ticket extends Ranked {
  readonly max: number;
  readonly call: Call | undefined;
}

export interface Waiter extends Ticket {
  /** Takes it out of the queue and counts it as running. */
  admit(lease?: SlotLease): void;
  refuse(error: unknown): void;
}

/** The calls of one key in this process. */
export interface Line {
  readonly key: string;
  /** Calls at any stage. At none, the line is dropped. */
  calls: number;
  running: number;
  /** Made when the first call has to wait. */
  queue: Queue<Waiter> | undefined;
}

/** How calls come by their slots: in this process, or from a store. */
export interface Gate {
  /** Settles as `work` does, having held a slot for all of it. */
  run<Res>(line: Line, ticket: Ticket, work: () => Promise<Res>): Promise<Res>;
}

export interface QueueLimits {
  readonly maxQueue: number;
  readonly maxWaitMs: number | undefined;
}

export function isNext(line: Line, ticket: Ticket): boolean {
  const first = line.queue?.first();
  return !first || outranks(ticket, first);
}

/** Queues a call until it is admitted or refused. `onChange` hears when it joins, and when it leaves with no slot. */
export function waitInLine(
  line: Line,
  ticket: Ticket,
  { maxQueue, maxWaitMs }: QueueLimits,
  onChange: (line: Line) => void,
): Promise<SlotLease | undefined> {
  const { call, max, priority } = ticket;
  call?.signal?.throwIfAborted();
  line.queue ??= rankedQueue();
  const { queue } = line;
  const isFull = queue.size() >= maxQueue || maxWaitMs === 0;
  const displaced = isFull ? queue.last() : undefined;
  if (isFull && !(displaced && outranks(ticket, displaced))) throw refusal("queue-full", max, call);

  return new Promise((resolve, reject) => {
    const queuedAt = Date.now();
    const waiter: Waiter = {
      ...ticket,
      admit(lease) {
        leave();
        line.running++;
        resolve(lease);
        notify(call?.onNote, { layer: "concurrency", type: "admitted", waitedMs: Date.now() - queuedAt });
      },
      refuse(error) {
        leave();
        reject(error);
      },
    };
    function leave(): void {
      queue.remove(waiter);
      clearTimeout(timer);
      stopListening();
    }
    function giveUp(error: unknown): void {
      waiter.refuse(error);
      onChange(line);
    }
    const timer =
      maxWaitMs === undefined ? undefined : setTimeout(() => giveUp(refusal("wait-too-long", max, call)), maxWaitMs);
    const stopListening = onAbort(call?.signal, giveUp);
    // Observers may abort or make calls, so the queue is put right before any of them hears.
    if (displaced) queue.remove(displaced);
    queue.add(waiter);
    displaced?.refuse(refusal("displaced", displaced.max, displaced.call));
    notify(call?.onNote, { layer: "concurrency", type: "queued", priority, queued: queue.size() });
    onChange(line);
  });
}
