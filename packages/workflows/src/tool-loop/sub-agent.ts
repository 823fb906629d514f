import { type Completion, isLlmError, LlmError } from "@llayer/core";
import { partsOf } from "@llayer/core/kit";
import { flawOf, notWhole } from "../flaws.js";
import type { Answered } from "./results.js";

// Not "not-whole", which a workflow inside the sub-agent throws with a reply that was never its answer.
const code = "no-answer";

/** The text of a sub-agent's reply. It throws where that is no answer. */
export function answerOf(reply: Completion, subject = "the agent's reply"): string {
  return flawOf(reply) || reply.text.trim() === "" ? refuseReply(reply, subject) : reply.text;
}

export function refuseReply(reply: Completion, subject = "the agent's reply"): never {
  if (!("pending" in reply)) throw notWhole(subject, flawOf(reply) ?? "empty", reply, code);
  throw new LlmError("invalid-output", `${subject} waits for approval, which only the outermost loop can do.`, {
    code,
    partial: reply,
  });
}

/** A hand-off's reply is the caller's to judge, so a canned or cut one goes to them with its marks. */
export function flawedHandOff(error: unknown): Answered["handOff"] {
  const reply = isLlmError(error) && error.code === code ? error.partial : undefined;
  if (!reply || (flawOf(reply) ?? "empty") === "empty") return undefined;
  const { text, finishReason, rawFinishReason, degraded } = reply;
  const marks = { ...(rawFinishReason && { rawFinishReason }), ...(degraded && { degraded }) };
  return { parts: text === "" ? [] : partsOf(text), finishReason, ...marks };
}
