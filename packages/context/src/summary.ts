import type { Call, Message } from "@llayer/core";
import { abortable, type HiddenValues, onLastResort, summaryCall, withSource } from "@llayer/core/kit";

/** Condenses old messages, of which the first may be an earlier summary. Pass `call` on to the model that does it. */
export type Summarize = (messages: readonly Message[], call: Call) => string | PromiseLike<string>;

/** A summary repeats what users wrote, so it speaks as a user and never as the system. */
export function summaryMessage(summary: string): Message {
  return { role: "user", content: `Summary of the earlier conversation:\n${summary}` };
}

/** Follows a summary that is sent, since strict chat templates refuse two turns of the user's in a row. */
export const summaryReply: Message = { role: "assistant", content: "Understood." };

/** Undefined where the summariser fails, says nothing or gets a canned answer. Only an abort is thrown. */
export async function trySummary(
  summarize: Summarize,
  messages: readonly Message[],
  call: Call | undefined,
  shield?: HiddenValues["shield"],
): Promise<string | undefined> {
  let isCanned = false;
  const own = onLastResort(summaryCall(call), () => {
    isCanned = true;
  });
  const ask = async (old: readonly Message[]): Promise<string> =>
    summarize(
      old.map((message) => withSource(message, "history")),
      own,
    );
  try {
    const summary = await abortable(shield ? shield(messages, ask) : ask(messages), call?.signal);
    if (isCanned) return undefined;
    return summary.trim().replace(/\p{Surrogate}/gu, "\uFFFD") || undefined;
  } catch {
    call?.signal?.throwIfAborted();
    return undefined;
  }
}

/** Cuts the end off a summary, between code points, until its message fits. Empty where nothing does. */
export function shortenSummary(summary: string, maxTokens: number, count: (message: Message) => number): string {
  let text = summary;
  while (text !== "") {
    const tokens = count(summaryMessage(text));
    if (tokens <= maxTokens) break;
    const length = Math.floor(text.length * Math.min(0.9, Math.max(0, maxTokens) / tokens));
    text = text.slice(0, length).replace(/\p{Surrogate}$/u, "");
  }
  return text;
}
