import { type BudgetVerdict, type Call, LlmError } from "@llayer/core";
import { notify } from "@llayer/core/kit";
import { maxNameLength } from "../model-names.js";
import { toUsd } from "./money.js";
import type { Line, Plan } from "./plan.js";

/** Sends the note and makes the error. Neither quotes a counter's key, which holds the caller's id. */
function refuse(reason: string, message: string, call: Call | undefined, retryAfterMs?: number): LlmError {
  const wait = retryAfterMs !== undefined && { retryAfterMs };
  notify(call?.onNote, { layer: "budget", type: "refused", reason, ...wait });
  return new LlmError("budget", `budget: ${message}`, { code: reason, ...wait });
}

export function unknownPrice(model: string | undefined, call: Call | undefined): LlmError {
  const message =
    model === undefined
      ? 'the request names no model, so it has no price. Set "model" above this layer, or give "defaultPrice".'
      : `the price of ${JSON.stringify(model.slice(0, maxNameLength))} is unknown. Add it to "prices", or give "defaultPrice".`;
  return refuse("unknown-price", message, call);
}

export function noRoom(
  { key, retryAfterMs }: BudgetVerdict & { granted: false },
  { lines, counters }: Plan,
  needed: number,
  call: Call | undefined,
): LlmError {
  const holds = ({ index, capacity }: Line): boolean =>
    counters[index]?.key === key && counters[index]?.capacity === capacity;
  const line = lines.find(holds);
  if (!line)
    return refuse("max-keys", 'this call needs a new counter, and "maxKeys" are already live.', call, retryAfterMs);
  const { limit, capacity = Number.POSITIVE_INFINITY } = line.allowance;
  const isShed = line.capacity !== capacity && needed <= capacity;
  const subject = `${isShed ? "the low-priority share of " : ""}$${limit.usd} per ${limit.per}`;
  const advice =
    needed > capacity ? "It can never fit: shorten the input or lower maxTokens." : `It resets in ${retryAfterMs} ms.`;
  const message = `this call may cost $${toUsd(needed)}, which is more than is left of ${subject}. ${advice}`;
  return refuse(isShed ? "shed" : "limit", message, call, retryAfterMs);
}
