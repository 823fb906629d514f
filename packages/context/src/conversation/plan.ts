import { LlmError, type Message } from "@llayer/core";
import { leaseId } from "@llayer/core/kit";
import { messagesOf, type Transcript, toStored, turnAnswered, withPairedTools } from "./transcript.js";

export interface TurnPlan {
  /** What the model is sent. */
  readonly messages: readonly Message[];
  /** Adds the finished turn to the history as it then stands. */
  record(current: Transcript, reply: Message): Transcript;
}

export function planTurn(seen: Transcript, incoming: readonly Message[], regenerates: boolean): TurnPlan {
  const system = incoming.filter(({ role }) => role === "system");
  let added = incoming.filter(({ role }) => role !== "system");
  // Results join the turn that called for them, even where another turn has come between.
  const continued = turnAnswered(seen.turns, added);
  const replaced = continued ?? (regenerates ? seen.turns.at(-1) : undefined);
  if (continued) added = [...continued.messages, ...added];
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
  const id = replaced?.id ?? leaseId();
  return {
    messages: [...system, ...withPairedTools([...earlier, ...added])],
    record: (current, reply) => ({
      ...current,
      turns: [...current.turns.filter((turn) => turn.id !== id), { id, messages: toStored([...added, reply]) }],
    }),
  };
}
