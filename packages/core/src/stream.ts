import type { Call, Complete } from "./call.js";
import type { StreamEvent } from "./chat.js";
import { abortable, abortController, onAbort } from "./kit/abort.js";
import { eventQueue } from "./kit/event-queue.js";
import { eventsOf, isOutput } from "./kit/events.js";
import { extend } from "./kit/extend.js";

export interface Reply<Res> extends AsyncIterable<StreamEvent> {
  /** Settles when the call has ended, even if no one iterates. It is never an unhandled rejection. */
  readonly completion: Promise<Res>;
}

/**
 * Makes a streamed call, to be read with `for await`. Leaving the loop early aborts it. Once the loop has begun, the
 * source waits for it, so await `completion` after the loop and not inside.
 *
 * @example
 * const reply = stream(complete, { messages });
 * for await (const event of reply) if (event.type === "text") show(event.text);
 * const { usage } = await reply.completion;
 */
export function stream<Req, Res>(complete: Complete<Req, Res>, request: NoInfer<Req>, call?: Call): Reply<Res> {
  const controller = abortController();
  const { signal } = controller;
  let ended = false;
  let hasOutput = false;

  const abort = (reason: unknown): void => {
    if (ended) return;
    ended = true;
    queue.discard();
    controller.abort(reason);
  };
  const queue = eventQueue(() => abort(new DOMException("The reader left before the reply ended.", "AbortError")));

  const onEvent = (event: StreamEvent): void | Promise<void> => {
    if (ended) return;
    if (event.type === "reset" || event.type === "step") hasOutput = false;
    else if (event.type !== "object") hasOutput ||= isOutput(event); // an object does not stand for the text
    const room = queue.push(event);
    return call?.onEvent ? tellCaller(call.onEvent, event, room) : room;
  };

  async function tellCaller(
    listener: Required<Call>["onEvent"],
    event: StreamEvent,
    room?: Promise<void>,
  ): Promise<void> {
    try {
      await listener(event);
    } catch (error) {
      abort(error);
      throw error;
    }
    await room;
  }

  async function produce(): Promise<Res> {
    signal.throwIfAborted();
    const result = await complete(request, extend(call, { signal, onEvent }));
    if (!hasOutput) for (const event of eventsOf(result)) await onEvent(event);
    return result;
  }

  const unlink = onAbort(call?.signal, abort);
  const completion = abortable(produce(), signal).finally(() => {
    ended = true;
    unlink();
  });
  completion.then(queue.close, queue.fail);
  return { completion, [Symbol.asyncIterator]: queue.iterator };
}
