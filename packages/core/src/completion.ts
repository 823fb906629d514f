import type { Completion, Part, ToolCall } from "./chat.js";
import { textOf } from "./kit/content.js";
import { extend } from "./kit/extend.js";

export type CompletionFields = Partial<Omit<Completion, "parts" | "text" | "toolCalls">>;

/**
 * Makes a completion whose `text` and `toolCalls` agree with its parts.
 *
 * @example
 * const canned = completion("We are back soon.", { degraded: true });
 * const rewritten = completion(newParts, original); // keeps usage, model and the rest
 */
export function completion(textOrParts: string | readonly Part[], fields: CompletionFields = {}): Completion {
  const parts = typeof textOrParts === "string" ? textParts(textOrParts) : textOrParts;
  const toolCalls = parts.filter((part): part is ToolCall => part.type === "tool-call");
  return extend(fields, {
    parts,
    text: textOf(parts),
    toolCalls,
    finishReason: fields.finishReason ?? (toolCalls.length > 0 ? "tool-calls" : "stop"),
    model: fields.model ?? "unknown",
    provider: fields.provider ?? "unknown",
  });
}

function textParts(text: string): Part[] {
  return text === "" ? [] : [{ type: "text", text }];
}
