import {
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  type Reply,
  type StreamEvent,
  stream,
} from "@llayer/core";
import { isOutput } from "@llayer/core/kit";

/** A streamed call that has come to its first output or its end, so that a failure until then can be an HTTP error. */
interface Opened {
  /** The events so far. */
  readonly held: readonly StreamEvent[];
  /** Still has every event. A failure reaches its reader as what `tell` makes of it. */
  reply(tell: (error: unknown) => unknown): Reply<Completion>;
  /** Reads on to the end, and holds every event. */
  whole(): Promise<Completion>;
}

export async function openStream(complete: Complete, request: ChatRequest, call: Call): Promise<Opened> {
  const reply = stream(complete, request, call);
  const events = reply[Symbol.asyncIterator]();
  const held: StreamEvent[] = [];
  let sent = 0;

  async function holdUntil(isEnough: (event: StreamEvent) => boolean): Promise<void> {
    for (let step = await events.next(); !step.done; step = await events.next()) {
      const event = step.value;
      // An attempt that failed before any output may have left its opening frames.
      if (event.type === "native" && event.native.spelling?.isFirst && !held.some(isOutput)) held.length = 0;
      held.push(event);
      if (isEnough(event)) return;
    }
  }

  // No API has an event for a parsed object, so one is not yet output here.
  await holdUntil((event) => event.type !== "object" && isOutput(event));
  return {
    held,
    async whole() {
      await holdUntil(() => false);
      return reply.completion;
    },
    reply(tell) {
      const iterator: AsyncIterator<StreamEvent> = {
        next() {
          const value = held[sent++];
          return value
            ? Promise.resolve({ done: false, value })
            : events.next().catch((error: unknown) => Promise.reject(tell(error)));
        },
        async return() {
          held.length = 0;
          await events.return?.();
          return { done: true, value: undefined };
        },
      };
      return { completion: reply.completion, [Symbol.asyncIterator]: () => iterator };
    },
  };
}
