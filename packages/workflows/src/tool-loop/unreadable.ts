import { type Call, type ChatRequest, type Completion, completion, type Message } from "@llayer/core";
import { isMalformedReply, tallyAttempt, withSource } from "@llayer/core/kit";

/** Stands in for a reply that the adapter or the host could not parse, and carries what it cost. */
type Unreadable = Completion & { readonly unreadable: unknown };

const complaint =
  "Your last reply held a malformed tool call or invalid JSON, so no tool was run. Send it again. " +
  "Call only the tools on offer, and write each call's arguments as one valid JSON object.";

/** Two turns, since strict chat templates refuse a user's turn after a user's or a tool's. */
export const askAgain: readonly Message[] = [
  withSource({ role: "assistant", content: "(A reply that could not be read.)" }, "correction"),
  withSource({ role: "user", content: complaint }, "correction"),
];

export async function orUnreadable(
  request: ChatRequest,
  call: Call,
  ask: (call: Call) => Promise<Completion>,
): Promise<Completion | Unreadable> {
  const attempt = tallyAttempt(request, call);
  try {
    return await ask(attempt.call);
  } catch (error) {
    if (!isMalformedReply(error)) throw error;
    return { ...completion([], { finishReason: "other" }), ...attempt.ofFailure(error), unreadable: error };
  }
}
