import type { Complete, Completion, StreamEvent } from "@llayer/core";
import { emitEvents, eventsOf, hidePartial, judgeAttempts, refuseUnread } from "@llayer/core/kit";
import type { Guard } from "../guard.js";
import type { Inspection, Look } from "./inspection.js";
import { replies, runChecks } from "./run-checks.js";

const replyEvents = new Set([
  "text",
  "reasoning",
  "tool-call-delta",
  "tool-call",
  "tool-result",
  "usage",
  "object",
  "step",
  "native",
]);

/** Checks the whole reply of `next`, and holds its events until then. */
export function wholeStage(next: Complete, guard: Guard, inspection: Inspection, look: Look): Complete {
  function check(reply: Completion): Completion | Promise<Completion> {
    if (!guard.reportOnly) refuseUnread("guardrails", reply);
    return reply.choices ? checkEach(reply, reply.choices) : runChecks(replies, [guard], reply, inspection);
  }

  async function checkEach(reply: Completion, others: readonly Completion[]): Promise<Completion> {
    const first = await runChecks(replies, [guard], reply, inspection);
    const choices: Completion[] = [];
    for (const choice of others) choices.push(await check(choice));
    return choices.every((choice, at) => choice === others[at]) ? first : { ...first, choices };
  }

  async function checkAgain(reply: Completion): Promise<Completion> {
    if (inspection.changes === inspection.changesSeenBy.get(guard)) return reply;
    const checked = await check(reply);
    // A guard that would change its own work again, as one that adds a footer does, has had its turn.
    return checked === reply || (await check(checked)).text === checked.text ? checked : reply;
  }

  if (guard.reportOnly) return async (request, call) => check(await next(request, call));

  return async (request, call) => {
    const hold = guard.harmlessToShow !== true;
    const isHeld = hold || call?.restartable !== true;
    const heldUnknown: StreamEvent[] = [];
    let hasSteps = false;
    let refusal: { error: unknown } | undefined;

    // The check runs inside the attempt, so that a rewrite can replace the events that are still held.
    const attempt: Complete = async (_request, attemptCall) => {
      const send = attemptCall?.onEvent;
      const onEvent = (event: StreamEvent): void | Promise<void> => {
        hasSteps ||= event.type === "step" || event.type === "tool-result";
        if (event.type === "reset") heldUnknown.length = 0;
        else if (isHeld && !replyEvents.has(event.type)) heldUnknown.push(event);
        return send?.(event);
      };
      const inner = send ? { ...attemptCall, onEvent } : attemptCall;
      const reply = await next(request, inner);
      let checked: Completion;
      try {
        checked = await (look === "first" ? check(reply) : checkAgain(reply));
        if (checked !== reply) inspection.changes++;
        inspection.changesSeenBy.set(guard, inspection.changes);
      } catch (error) {
        refusal = { error };
        return reply;
      }
      // The guard has not seen the text of a workflow's earlier steps, so that must not go out either.
      if (checked !== reply || (hasSteps && hold)) await emitEvents(replacementEvents(checked, heldUnknown), inner);
      return checked;
    };
    const accept = (): boolean => {
      if (refusal) throw refusal.error;
      return true;
    };

    try {
      return (await judgeAttempts(call, { hold }).judge(attempt, request, accept)).result;
    } catch (error) {
      if (hold) hidePartial(error);
      throw error;
    }
  };
}

/** Events of a type that we do not know cannot be made again from the reply, so they are kept. */
function replacementEvents(reply: Completion, unknown: readonly StreamEvent[]): StreamEvent[] {
  const events: StreamEvent[] = [{ type: "reset" }, ...unknown, ...eventsOf(reply)];
  return "object" in reply ? [...events, { type: "object", value: reply.object }] : events;
}
