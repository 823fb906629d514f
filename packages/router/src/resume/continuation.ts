import { type ChatRequest, type Completion, completion, estimateTokens, type Message, type Part } from "@llayer/core";
import { partsOf, withSource } from "@llayer/core/kit";
import { anchorOf } from "./splice.js";

// The Responses API takes no lower limit.
const leastMaxTokens = 16;

/** Asks for the rest of `shown` in a user's turn, which every model takes. Many refuse a last turn of their own. */
export function continuationOf(request: ChatRequest, shown: string): ChatRequest {
  if (shown.trim() === "") return request;
  const anchor = anchorOf(shown);
  const ask =
    "A lost connection cut your reply off. Write the rest of it, in the same language and format, with no remark " +
    `about this. Begin by repeating its last words exactly as they are here, and go straight on:\n${anchor}`;
  const { messages, maxTokens } = request;
  const last = messages.at(-1);
  // A turn that the caller began and the model went on with is one turn.
  const turns: Message[] =
    last?.role === "assistant"
      ? [...messages.slice(0, -1), { ...last, content: [...partsOf(last.content), { type: "text", text: shown }] }]
      : [...messages, withSource({ role: "assistant", content: shown }, "correction")];
  const left = maxTokens && Math.max(leastMaxTokens, maxTokens - estimateTokens(shown) + estimateTokens(anchor));
  return {
    ...request,
    // So marked, it is no turn of its own, before which `fitContext` could drop the question.
    messages: [...turns, withSource({ role: "user", content: ask }, "correction")],
    ...(left && left < maxTokens && { maxTokens: left }),
  };
}

/** The last attempt's reply, with what the reader had before it, and without the first `skipped` characters. */
export function joined(before: { text: string; reasoning: string }, reply: Completion, skipped: number): Completion {
  // Signed reasoning must go back with the tool calls that follow it. The reader saw only the first attempt's.
  const kept = reply.parts.filter((part) => part.type !== "reasoning" || part.opaque || part.native);
  const isProse = (part: Part): boolean => part.type === "text" && part.text !== "";
  let lead = before.text;
  let toSkip = skipped;
  const parts = kept.flatMap((part): Part[] => {
    if (part.type !== "text" || !isProse(part)) return [part];
    const text = lead + part.text.slice(toSkip);
    [lead, toSkip] = ["", Math.max(0, toSkip - part.text.length)];
    return text === "" ? [] : [{ ...part, text }];
  });
  const thoughtsEnd = parts.findLastIndex(({ type }) => type === "reasoning") + 1;
  if (lead !== "") parts.splice(thoughtsEnd, 0, { type: "text", text: lead });
  if (before.reasoning !== "" && thoughtsEnd === 0 && !reply.native) {
    parts.unshift({ type: "reasoning", text: before.reasoning });
  }
  const { text, toolCalls } = completion(parts);
  return { ...reply, parts, text, toolCalls };
}
