import { accepts, checkOptions, otherTextsOf, sourceOf, textOf } from "@llayer/core/kit";
import type { Guard } from "../guard.js";
import { scoreText } from "./score.js";

export interface InjectionOptions {
  /** The score, from 0.01 to 1, at which a message is refused. Default: 0.5. */
  readonly threshold?: number;
}

/**
 * Refuses a request in which a user message or a tool result looks like a prompt injection. A heuristic is a tripwire,
 * and no security boundary.
 *
 * @example
 * guardrails({ input: [injection()] });
 */
export function injection(options: InjectionOptions = {}): Guard {
  checkOptions("injection", options, { threshold: accepts.number(0.01, 1) });
  const { threshold = 0.5 } = options;
  return {
    name: "injection",
    input({ messages }) {
      for (const [index, message] of messages.entries()) {
        const { role, content } = message;
        // A stored turn was judged when it was new, and its user could never take it back.
        if ((role !== "user" && role !== "tool") || sourceOf(message) === "history") continue;
        const { score, signals } = scoreText([textOf(content), ...otherTextsOf(message)].join("\n"), role === "tool");
        if (score < threshold) continue;
        const reason = `messages[${index}] looks like a prompt injection (${signals.join(", ")})`;
        return { action: "block", reason, risk: score };
      }
      return undefined;
    },
  };
}
