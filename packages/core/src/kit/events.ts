import type { Call } from "../call.js";
import type { StreamEvent } from "../chat.js";
import { abortable } from "./abort.js";
import { isCompletion } from "./content.js";

/** Whether an event is part of the answer, so that sending the answer again would repeat it. */
export function isOutput(event: StreamEvent): boolean {
  switch (event.type) {
    case "text":
    case "reasoning":
      return event.text !== "";
    case "tool-call-delta":
    case "tool-call":
    case "object":
      return true;
    case "native":
      return event.isOutput === true;
    default:
      return false;
  }
}

/** The events that add up to a finished result: a completion, or a string. Other results have none. */
export function eventsOf(result: unknown): StreamEvent[] {
  if (typeof result === "string") return result === "" ? [] : [{ type: "text", text: result }];
  if (!isCompletion(result)) return [];
  const events: StreamEvent[] = [];
  // Tells the format's writer to wait for the result, which has the blocks and ids that these events lack.
  if (result.native) events.push({ type: "native", native: { format: result.native.format } });
  for (const part of result.parts) {
    if (part.type === "tool-call") {
      events.push({ type: "tool-call", id: part.id, name: part.name, arguments: part.arguments });
    } else if ((part.type === "text" || part.type === "reasoning") && part.text !== "") {
      events.push({ type: part.type, text: part.text });
    }
  }
  if (result.usage) events.push({ type: "usage", usage: result.usage });
  return events;
}

/** Sends events in order, at the caller's pace, and stops on abort. */
export async function emitEvents(events: Iterable<StreamEvent>, call: Call | undefined): Promise<void> {
  if (!call?.onEvent) return;
  for (const event of events) {
    call.signal?.throwIfAborted();
    const pending = call.onEvent(event);
    if (pending) await abortable(pending, call.signal);
  }
  call.signal?.throwIfAborted();
}
