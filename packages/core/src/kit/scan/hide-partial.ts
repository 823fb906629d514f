import { completion } from "../../completion.js";
import { isLlmError } from "../../errors/llm-error.js";

// A registered symbol, since a layer and the server may each have their own copy of this module.
const hiddenKey = Symbol.for("llayer.output-hidden");

/**
 * Takes unchecked output out of an error, and out of those inside it (each target's, or a cause). Its own `partial`
 * keeps the text that was `released`, and every one keeps its usage, for those who count it.
 */
export function hidePartial(error: unknown, released = ""): void {
  hide(error, released, new Set());
}

/** Whether an error has passed a layer that reads replies, so that no unchecked output may go with it. */
export function hidesOutput(error: unknown): boolean {
  return isLlmError(error) && hiddenKey in error;
}

function hide(error: unknown, released: string, seen: Set<unknown>): void {
  if (!isLlmError(error) || seen.has(error)) return;
  seen.add(error);
  Reflect.defineProperty(error, hiddenKey, { value: true });
  if (error.partial) {
    const { model, provider, finishReason, usage, cost } = error.partial;
    const spent = { ...(usage && { usage }), ...(cost !== undefined && { cost }) };
    const value = completion(released, { model, provider, finishReason, ...spent });
    Object.defineProperty(error, "partial", { value, configurable: true });
  }
  for (const inner of [error.cause, ...(error.errors ?? [])]) hide(inner, "", seen);
}
