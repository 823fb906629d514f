import type { Complete, Completion, StreamEvent } from "@llayer/core";
import { emitEvents, eventsOf, isOutput, totalsOf } from "@llayer/core/kit";
import { isEnvelope } from "./envelope.js";
import { partialReader } from "./partial-json.js";

interface Reading {
  readonly toolName: string | undefined;
  readonly isWrapped: boolean;
  /** The rejected replies, whose usage is part of the totals so far. */
  readonly earlier: readonly Completion[];
}

/** Follows each piece of a streamed answer with the object so far. */
export function withObjectEvents(next: Complete, reading: Reading): Complete {
  return async (request, call) => {
    const send = call?.onEvent;
    if (!send) return next(request, call);
    let objectAfter = objectFollower(reading);
    let hasOutput = false;
    const onEvent = (event: StreamEvent): void | Promise<void> => {
      hasOutput ||= isOutput(event);
      if (event.type === "reset" || event.type === "step") objectAfter = objectFollower(reading);
      if (event.type === "usage" && reading.earlier.length > 0) {
        return send({ ...event, usage: totalsOf([...reading.earlier, event]).usage ?? event.usage });
      }
      const object = objectAfter(event);
      const first = send(event);
      if (!object) return first;
      // Sent at once, so that it keeps its place even where the source does not wait.
      const second = send(object);
      return first && second ? Promise.all([first, second]).then(() => {}) : (first ?? second);
    };
    const reply = await next(request, { ...call, onEvent });
    // Once it has seen an `object` event, `stream` no longer makes up for a silent function.
    if (!hasOutput) await emitEvents(eventsOf(reply), { ...call, onEvent });
    return reply;
  };
}

function objectFollower({ toolName, isWrapped }: Reading): (event: StreamEvent) => StreamEvent | undefined {
  const readText = partialReader();
  const readArguments = partialReader();
  let answerId: string | undefined;

  function read(event: StreamEvent): object | undefined {
    if (event.type === "text") return readText(event.text);
    if (event.type !== "tool-call-delta" || event.name !== toolName) return undefined;
    answerId ??= event.id;
    return event.id === answerId ? readArguments(event.arguments) : undefined;
  }

  return (event) => {
    const value = read(event);
    if (!value) return undefined;
    if (!isWrapped) return { type: "object", value };
    return isEnvelope(value) ? { type: "object", value: value.value } : undefined;
  };
}
