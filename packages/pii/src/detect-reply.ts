import type { Complete, Completion } from "@llayer/core";
import { judgeAttempts, textOf } from "@llayer/core/kit";
import { askDetectors } from "./detectors.js";
import { combine, type Finder, type Source } from "./finder.js";
import { type KnownValue, searchFor, standsAlone } from "./known-values.js";
import { textsOf } from "./message-texts.js";
import type { Detector } from "./options.js";

/** Holds a reply until the detectors have read it. By the time it is released, `finder` knows what they found. */
export function withDetectors(
  next: Complete,
  finder: Finder,
  detectors: readonly Detector[],
): { next: Complete; finder: Finder } {
  let search = searchFor(new Map());
  const detected: Source = { context: 1, find: (text, from) => search(text, from), undecided: (_text, from) => from };
  return {
    finder: { ...finder, ...combine([finder, detected]) },
    async next(request, call) {
      let streamed = { text: "", reasoning: "" };
      const earlierSteps: string[] = [];
      // The result of a workflow is its last step alone, but the events of every step go out.
      const listening: Complete = (_request, inner) => {
        const onEvent = inner?.onEvent;
        if (!onEvent) return next(request, inner);
        return next(request, {
          ...inner,
          onEvent(event) {
            if (event.type === "text" || event.type === "reasoning") streamed[event.type] += event.text;
            if (event.type === "tool-call") earlierSteps.push(...replyTexts({ parts: [event], text: "" }));
            if (event.type === "tool-result") earlierSteps.push(textOf(event.content));
            if (event.type === "step") earlierSteps.push(streamed.text, streamed.reasoning);
            if (event.type === "step" || event.type === "reset") streamed = { text: "", reasoning: "" };
            return onEvent(event);
          },
        });
      };
      const { result } = await judgeAttempts(call, { hold: true }).judge(listening, request, async (reply) => {
        const values = new Map<string, KnownValue>();
        const found = await askDetectors([...earlierSteps, ...replyTexts(reply)], detectors, call?.signal);
        for (const [text, spans] of found) {
          for (const { type, start, end } of spans) {
            const value = text.slice(start, end);
            values.set(value, { type, isWord: values.get(value)?.isWord !== false && standsAlone(text, start, end) });
          }
        }
        search = searchFor(values);
        return true;
      });
      return result;
    },
  };
}

function replyTexts(reply: Pick<Completion, "parts" | "text" | "choices" | "native">): string[] {
  const reasoning = reply.parts.map((part) => (part.type === "reasoning" ? part.text : "")).join("");
  const withoutProse = reply.parts.map((part) => ("text" in part ? { ...part, text: "" } : part));
  const object = "object" in reply ? (JSON.stringify([reply.object]) ?? "") : "";
  const messages = [withoutProse, object].map((content) => ({ role: "assistant" as const, content }));
  const data = textsOf({ messages, native: reply.native }).map(({ text }) => text);
  return [reply.text, reasoning, ...data, ...(reply.choices ?? []).flatMap(replyTexts)];
}
