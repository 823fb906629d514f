import type { Message } from "@llayer/core";
import { partsOf, sourceOf } from "@llayer/core/kit";

/** A place where the history may begin. */
export interface Cut {
  /** The index of the first message kept, system prompts aside. */
  readonly at: number;
  /** The tokens that cutting here saves. */
  readonly saves: number;
}

/** Every user message that has something to drop before it, and is not between a tool call and its result. */
export function findCuts(messages: readonly Message[], tokens: readonly number[]): Cut[] {
  const calledAt = new Map<string, number>();
  const cuts: Cut[] = [];
  let saves = 0;
  messages.forEach((message, at) => {
    if (message.role === "system") return;
    // User messages in a row are one turn, such as a document and the question about it.
    const beginsTurn = message.role === "user" && messages[at - 1]?.role !== "user";
    // A complaint about a reply is nothing without its question.
    if (beginsTurn && saves > 0 && sourceOf(message) !== "correction") cuts.push({ at, saves });
    if (message.role === "tool") {
      const callAt = calledAt.get(message.toolCallId) ?? at;
      while ((cuts.at(-1)?.at ?? -1) > callAt) cuts.pop();
    }
    for (const part of partsOf(message.content)) if (part.type === "tool-call") calledAt.set(part.id, at);
    saves += tokens[at] ?? 0;
  });
  return cuts;
}

/**
 * The first cut that saves `excess` rounded up to whole steps, or else the last. Steps are measured from the start of
 * the history, so the cut stays put while the history grows, and prompt caches keep their prefix.
 */
export function chooseCut(cuts: readonly Cut[], excess: number, step: number): Cut | undefined {
  const wanted = Math.ceil(excess / step) * step;
  return cuts.find((cut) => cut.saves >= wanted) ?? cuts.at(-1);
}
