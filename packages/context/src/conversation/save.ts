import type { Call, Completion } from "@llayer/core";
import { type HiddenValues, notify, stepsOf } from "@llayer/core/kit";
import { type Summarize, trySummary } from "../summary.js";
import type { TurnPlan } from "./plan.js";
import type { OpenConversation } from "./records.js";
import { messagesOf, type Transcript, withHidden, withPairedTools } from "./transcript.js";
import { type HistoryWindow, overflow } from "./window.js";

interface Saving {
  readonly opened: OpenConversation;
  readonly window: HistoryWindow;
  readonly summarize: Summarize | undefined;
  readonly keepToolResults: boolean;
  readonly hidden: HiddenValues;
  readonly call: Call | undefined;
}

/** Never rejects: the answer has been paid for, so a fault here is a note. */
export async function saveTurn(plan: TurnPlan, result: Completion, saving: Saving): Promise<void> {
  const { opened, window, summarize, hidden, call } = saving;
  const steps = saving.keepToolResults ? stepsOf(result) : undefined;
  try {
    const saved = await opened.update(async (current) => {
      const next = withHidden(plan.record(current, { role: "assistant", content: result.parts }, steps), hidden.types);
      // Turns wait for a summariser that is failing, until there are twice as many as the window holds.
      return { ...next, turns: next.turns.slice(await overflow(next.turns, window, summarize ? 2 : 1)) };
    });
    if (!saved) notify(call?.onNote, { layer: "conversation", type: "not-stored", reason: "forgotten" });
    else if (summarize && (await overflow(saved.turns, window, 1)) > 0) await rollSummary(saved, summarize, saving);
  } catch {
    if (!call?.signal?.aborted) notify(call?.onNote, { layer: "conversation", type: "store-failed" });
  }
}

/** Condenses down to half the window, so that the summariser does not run on every turn. */
async function rollSummary(saved: Transcript, summarize: Summarize, saving: Saving): Promise<void> {
  const { opened, window, hidden, call } = saving;
  // A turn that ended meanwhile is summarised too, and may have hidden values that this one never saw.
  for (const [value, type] of saved.hidden ?? []) hidden.types.set(value, type);
  const old = saved.turns.slice(0, await overflow(saved.turns, window, 0.5));
  const summary = await trySummary(
    summarize,
    withPairedTools(messagesOf({ ...saved, turns: old })),
    call,
    hidden.shield,
  );
  if (!summary) return notify(call?.onNote, { layer: "conversation", type: "summary-failed" });
  const condensed = JSON.stringify([saved.summary, old]);
  const updated = await opened.update((current) => {
    const isUnchanged = JSON.stringify([current.summary, current.turns.slice(0, old.length)]) === condensed;
    return isUnchanged ? { ...current, summary, turns: current.turns.slice(old.length) } : current;
  });
  if (updated?.summary === summary)
    notify(call?.onNote, { layer: "conversation", type: "summarized", turns: old.length });
}
