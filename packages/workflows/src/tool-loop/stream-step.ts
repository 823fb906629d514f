import type { Call, Complete, StreamEvent } from "@llayer/core";
import { emitEvents, eventsOf, isOutput, type Totals, totalsOf } from "@llayer/core/kit";

interface StepStream {
  /** What was spent before this step, because a `usage` event gives the totals so far. */
  readonly before: Totals;
  readonly isFirst: boolean;
  readonly hidesToolCalls?: boolean;
}

/** One model call of several on one stream. Makes the events where the function beneath emits none. */
export async function streamStep<Req, Res>(
  next: Complete<Req, Res>,
  request: Req,
  call: Call | undefined,
  { before, isFirst, hidesToolCalls }: StepStream,
): Promise<Res> {
  call?.signal?.throwIfAborted();
  const listener = call?.onEvent;
  if (!listener) return next(request, call);
  if (!isFirst) await emitEvents([{ type: "step" }], call);
  let hasOutput = false;

  const onEvent = (event: StreamEvent): void | Promise<void> => {
    if (event.type === "reset" || event.type === "step") hasOutput = false;
    else if (event.type !== "object") hasOutput ||= isOutput(event);
    if (hidesToolCalls && (event.type === "tool-call" || event.type === "tool-call-delta")) return;
    if (event.type !== "usage") return listener(event);
    const { usage } = totalsOf([before, event]);
    if (usage) return listener({ ...event, usage });
  };

  const inner = { ...call, onEvent };
  const result = await next(request, inner);
  if (!hasOutput) await emitEvents(eventsOf(result), inner);
  return result;
}
