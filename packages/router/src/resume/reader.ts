import type { Call, ChatRequest, Complete, Completion, StreamEvent } from "@llayer/core";
import { emitEvents, eventsOf, isOutput, onLastResort, type Totals, totalsOf } from "@llayer/core/kit";
import { joined } from "./continuation.js";
import { spliceAfter } from "./splice.js";

/** What the reader of one call has been sent. */
export interface Seen {
  text: string;
  reasoning: string;
  /** The events carry a provider's own frames, in which reasoning that was cut off stays an unsigned block. */
  isNative: boolean;
  /** Something other than prose has left, such as part of a tool call, and no model can go on from that. */
  isPastProse: boolean;
}

/** Thrown where a continuation cannot follow the text before it. */
export const unjoinable = new Error("resume: the model's reply does not go on from the text before it.");

export function nothingSeen(): Seen {
  return { text: "", reasoning: "", isNative: false, isPastProse: false };
}

export function see(seen: Seen, event: StreamEvent): void {
  if (event.type === "text" || event.type === "reasoning") seen[event.type] += event.text;
  else seen.isPastProse ||= isOutput(event) || event.type === "step";
  seen.isNative ||= event.type === "native";
}

/** Makes a further attempt, of which the reader gets only what is new. `spent` is what the earlier ones used. */
export async function goOn(
  next: Complete,
  request: ChatRequest,
  call: Call,
  seen: Seen,
  spent: Totals,
): Promise<Completion> {
  const before = { text: seen.text, reasoning: seen.reasoning };
  const splice = spliceAfter(seen.text);
  let hasOutput = false;
  let isLastResort = false;

  function sendText(text: string): void | Promise<void> {
    if (splice.hasDiverged) throw unjoinable;
    return text === "" ? undefined : call.onEvent?.({ type: "text", text });
  }

  function onEvent(event: StreamEvent): void | Promise<void> {
    if (isLastResort) return;
    hasOutput ||= isOutput(event);
    // Frames open and close this reply's own blocks. The format's writer goes on in the block that is open.
    if (event.type === "reasoning" || event.type === "native") return;
    if (event.type === "text") return sendText(splice.take(event.text));
    if (event.type === "usage")
      return call.onEvent?.({ ...event, usage: totalsOf([spent, event]).usage ?? event.usage });
    const pending = isOutput(event) ? sendText(splice.end()) : undefined;
    return pending ? pending.then(() => call.onEvent?.(event)) : call.onEvent?.(event);
  }

  const inner = onLastResort({ ...call, onEvent }, () => {
    isLastResort = true;
  });
  const reply = await next(request, inner);
  // "We are down" is no end to a sentence.
  if (reply.degraded) throw unjoinable;
  isLastResort = false;
  if (!hasOutput) await emitEvents(eventsOf(reply), inner);
  await sendText(splice.end());
  return joined(before, reply, splice.skipped);
}
