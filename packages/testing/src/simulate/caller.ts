import type { Call, Completion, Message, StreamEvent } from "@llayer/core";
import { sleep } from "@llayer/core/kit";
import type { Clock } from "./clock.js";
import type { Outcome } from "./journal.js";
import { askText, personalDataOf } from "./language.js";
import type { PlannedCall } from "./scenario.js";
import type { SimulatedStack } from "./subject.js";
import { model } from "./world.js";

/** Makes planned calls as their callers would, and keeps the histories of those who send their own. */
export function callers(
  clock: Clock,
  outcomes: Outcome[],
): (plan: PlannedCall, stack: SimulatedStack) => Promise<void> {
  const ownHistories = new Map<number | undefined, readonly Message[]>();

  return async (planned, stack) => {
    const plan = stack.restarts === false ? { ...planned, restartable: false } : planned;
    const { user, chat, habit } = plan;
    const chatId = plan.borrowsId && stack.keepsUsersApart ? 0 : chat;
    const conversation = chat !== undefined && stack.history ? `chat-${chatId}` : undefined;
    const controller = new AbortController();
    const { signal } = controller;
    const outcome: Outcome = { plan, conversation, signal, events: [], notes: [], toolRuns: 0, lateEvents: 0 };
    outcomes.push(outcome);
    const hangUp = (): void => {
      outcome.leftAt ??= clock.now();
      controller.abort(new DOMException("The caller hung up.", "AbortError"));
    };

    function onEvent(event: StreamEvent): void | Promise<void> {
      if (outcome.endedAt !== undefined) outcome.lateEvents++;
      outcome.events.push(event);
      if (habit === "reads slowly") return sleep(plan.patience * 10);
      if (habit === "hangs up after the text" && streamedText(outcome.events).includes("all.")) hangUp();
      if (habit !== "throws" || outcome.events.length < plan.patience) return;
      outcome.leftAt ??= clock.now();
      throw new Error("The caller's listener failed.");
    }

    const call: Call = {
      signal,
      metadata: { user: user.name, tenant: user.tenant, ...(conversation && { conversation }) },
      onNote: (note) => void outcome.notes.push(note),
      ...(plan.streams && { onEvent, restartable: plan.restartable }),
    };
    const question: Message = { role: "user", content: askText(plan.question, personalDataOf(plan)) };
    const messages = [...(ownHistories.get(chat) ?? []), question];
    const settings = {
      ...(plan.maxTokens && { maxTokens: plan.maxTokens }),
      ...(plan.reasons && { reasoning: { effort: "medium" } }),
    };
    const timer = habit === "hangs up" ? setTimeout(hangUp, plan.patience * 10) : undefined;
    try {
      const result = await stack.complete({ model, messages, ...settings }, call);
      outcome.result = result;
      if (chat !== undefined && !conversation && isWhole(result))
        ownHistories.set(chat, [...messages, ...addedBy(result)]);
    } catch (error) {
      outcome.failure = { error };
    }
    clearTimeout(timer);
    outcome.endedAt = clock.now();
  };
}

/** The text since the last `reset` or `step`. */
export function streamedText(events: readonly StreamEvent[]): string {
  let text = "";
  for (const event of events) {
    if (event.type === "text") text += event.text;
    else if (event.type === "reset" || event.type === "step") text = "";
  }
  return text;
}

function isWhole({ degraded, finishReason, text }: Completion): boolean {
  return !degraded && finishReason === "stop" && text !== "";
}

function addedBy(result: Completion): readonly Message[] {
  return "messages" in result && Array.isArray(result.messages)
    ? result.messages
    : [{ role: "assistant", content: result.parts }];
}
