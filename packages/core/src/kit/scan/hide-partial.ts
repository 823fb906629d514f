import { completion } from "../../completion.js";
import { isLlmError } from "../../errors/llm-error.js";

/**
 * Takes unchecked output out of an error, and out of those inside it (each target's, or a cause). Its own `partial`
 * keeps the text that was `released`, and every one keeps its usage, for those who count it.
 */
export function hidePartial(error: unknown, released = ""): void {
  hide(error, released, new Set());
}

function hide(error: unknown, released: string, seen: Set<unknown>): void {
  if (!isLlmError(error) || seen.has(error)) return;
  seen.add(error);
  if (error.partial) {
    const { model, provider, finishReason, usage, cost } = error.partial;
    const spent = { ...(usage && { usage }), ...(cost !== undefined && { cost }) };
    const value = completion(released, { model, provider, finishReason, ...spent });
    Object.defineProperty(error, "partial", { value, configurable: true });
  }
  for (const inner of [error.cause, ...(error.errors ?? [])]) hide(inner, "", seen);
}
