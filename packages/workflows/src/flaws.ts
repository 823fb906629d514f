import { type Completion, LlmError } from "@llayer/core";
import { isCompletion, isRecord } from "@llayer/core/kit";

/** Why a reply is no answer: it is a stand-in (canned or stale), it stopped short or was refused, or it says nothing. */
export type Flaw = "degraded" | "cut" | "empty";

/** Whether the model stopped short of a whole answer. */
export function isCutShort({ finishReason }: Completion): boolean {
  return finishReason === "length" || finishReason === "content-filter" || finishReason === "refusal";
}

/** A result that is not a completion, such as a chain's, can only be marked `degraded`. */
export function flawOf(result: unknown): Flaw | undefined {
  if (isRecord(result) && result.degraded === true) return "degraded";
  if (!isCompletion(result)) return undefined;
  if (isCutShort(result) || result.rawFinishReason === "pause_turn") return "cut";
  const hasMoreThanText = result.parts.some(({ type }) => type !== "text" && type !== "reasoning");
  return hasMoreThanText || result.text.trim() !== "" ? undefined : "empty";
}

/** `subject` begins the message, as in "batch: the reply". The reply is the error's `partial`. */
export function notWhole(subject: string, flaw: Flaw, result: unknown, code = "not-whole"): LlmError {
  const partial = isCompletion(result) ? result : undefined;
  const why = flaw === "cut" && partial ? partial.finishReason : flaw;
  const advice = why === "length" ? ' Raise the request\'s "maxTokens".' : "";
  return new LlmError("invalid-output", `${subject} is not whole (${why}).${advice}`, { code, partial });
}

/** For beneath `structured`, which asks again after an empty reply, but would take a canned one that parses. */
export async function notCanned(subject: string, asking: Promise<Completion>): Promise<Completion> {
  const reply = await asking;
  if (reply.degraded) throw notWhole(subject, "degraded", reply);
  return reply;
}
