import {
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  LlmError,
  type Reply,
  type StreamEvent,
  stream,
} from "@llayer/core";
import { isOutput } from "@llayer/core/kit";
import { failureOf } from "./failure.js";

/**
 * Starts a streamed call and waits for its first output, so that a failure until then can be an HTTP error. The reply
 * holds every event. A later failure goes to `onLateError`, and reaches the reader as what a caller may be told.
 */
export async function streamFromFirstOutput(
  complete: Complete,
  request: ChatRequest,
  call: Call,
  onLateError: (error: unknown) => void,
): Promise<Reply<Completion>> {
  const reply = stream(complete, request, call);
  const events = reply[Symbol.asyncIterator]();
  const held: StreamEvent[] = [];
  for (let step = await events.next(); !step.done; step = await events.next()) {
    held.push(step.value);
    // No API has an event for a parsed object, so one is not yet output here.
    if (step.value.type !== "object" && isOutput(step.value)) break;
  }

  function fail(error: unknown): never {
    onLateError(error);
    const { kind, message } = failureOf(error);
    throw new LlmError(kind, message);
  }

  const iterator: AsyncIterator<StreamEvent> = {
    next() {
      const value = held.shift();
      return value ? Promise.resolve({ done: false, value }) : events.next().catch(fail);
    },
    async return() {
      held.length = 0;
      await events.return?.();
      return { done: true, value: undefined };
    },
  };
  return { completion: reply.completion, [Symbol.asyncIterator]: () => iterator };
}
