import { LlmError, type Message } from "@llayer/core";
import { leaseId, sourceOf, withSource } from "@llayer/core/kit";
import { summaryReply } from "../summary.js";
import { messagesOf, type Transcript, toStored, turnAnswered, withPairedTools } from "./transcript.js";

export interface TurnPlan {
  /** What the model is sent. */
  readonly messages: readonly Message[];
  /** Adds the finished turn to the history as it then stands. A tool loop's `steps` are kept if they are given. */
  record(current: Transcript, reply: Message, steps: readonly Message[] | undefined): Transcript;
}

export function planTurn(seen: Transcript, incoming: readonly Message[], regenerates: boolean): TurnPlan {
  const system = incoming.filter(({ role }) => role === "system");
  // When a layer above asks again, what it adds is sent, but it is no part of what the user said.
  const isReask = (message: Message): boolean => sourceOf(message) === "correction" || sourceOf(message) === "step";
  const reask = incoming.filter(isReask);
  let added = incoming.filter((message) => message.role !== "system" && !isReask(message));
  // Results join the turn that called for them, even where another turn has come between.
  const continued = turnAnswered(seen.turns, added);
  const replaced = continued ?? (regenerates ? seen.turns.at(-1) : undefined);
  if (continued) added = [...asHistory(continued.messages), ...added];
  else if (regenerates && added.length === 0) {
    if (!replaced) throw new LlmError("bad-request", "conversation: there is no turn to regenerate.");
    added = replaced.messages.slice(0, replaced.messages.map(({ role }) => role).lastIndexOf("user") + 1);
  } else if (added[0]?.role === "tool") {
    throw new LlmError(
      "bad-request",
      "conversation: no stored turn awaits this tool result. It was answered already, or the history has expired.",
    );
  }
  const earlier = messagesOf({ ...seen, turns: seen.turns.filter((turn) => turn !== replaced) });
  if (seen.summary && (earlier[1] ?? added[0])?.role === "user") earlier.splice(1, 0, summaryReply);
  const id = replaced?.id ?? leaseId();
  return {
    messages: [...system, ...withPairedTools([...asHistory(earlier), ...added, ...reask])],
    record(current, reply, steps) {
      const allSteps = steps ? [...reask.filter((message) => sourceOf(message) === "step"), ...steps] : [];
      const turn = { id, messages: toStored([...added, ...allSteps, reply]) };
      return { ...current, turns: [...current.turns.filter((other) => other.id !== id), turn] };
    },
  };
}

function asHistory(messages: readonly Message[]): Message[] {
  return messages.map((message) => withSource(message, "history"));
}
