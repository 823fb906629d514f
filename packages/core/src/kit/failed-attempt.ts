import type { Call, Note } from "../call.js";
import type { ChatRequest } from "../chat.js";
import { isLlmError } from "../errors/llm-error.js";
import { estimateTokens } from "../tokens.js";
import { extend } from "./extend.js";
import { notify } from "./notify.js";
import { spentOn, type Totals, totalsOf } from "./totals.js";
import { meterUsage } from "./usage-meter.js";
import { watchCall } from "./watch.js";

/**
 * For a layer that answers in spite of a failed attempt, whose usage and cost belong in its totals. Pass `call` beneath.
 * The cost is what a `cost` or `budget` there reported, and is otherwise unknown.
 */
export function tallyAttempt(
  request: ChatRequest,
  given: Call | undefined,
): { readonly call: Call; ofFailure(error: unknown): Totals } {
  const meter = meterUsage(() => estimateTokens(request));
  const charges: Totals[] = [];
  const watch = watchCall(given, meter.observe);
  function onNote(note: Note): void {
    if (note.type === "cost") charges.push(spentOn({ usage: note.usage, cost: note.usd }));
    notify(given?.onNote, note);
  }
  return {
    call: extend(watch.call, { onNote }),
    ofFailure(error) {
      const charged = charges.filter(({ usage }) => usage);
      if (charged.length > 0) return totalsOf(charged);
      const usage = meter.ofFailure(error, watch.callerFailed());
      return usage ? { usage, cost: isLlmError(error) ? error.partial?.cost : undefined } : totalsOf([]);
    },
  };
}
