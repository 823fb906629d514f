import { type Call, LlmError } from "@llayer/core";
import { notify } from "@llayer/core/kit";
import { maxNameLength } from "../model-names.js";
import type { Denial } from "./ledger.js";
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

/** The money has been spent, or the call is dearer than the whole limit. */
export function noRoom({ key, retryAfterMs }: Denial, plan: Plan, needed: number, call: Call | undefined): LlmError {
  const tooSmall = plan.lines.find(({ capacity = needed }) => capacity < needed);
  if (tooSmall)
    return overLimit(
      tooSmall,
      needed,
      'It can never fit: shorten the input or lower maxTokens, or set "lowerMaxTokens".',
      call,
    );
  const line = lineOf(plan, key);
  if (line) return overLimit(line, needed, `It resets in ${retryAfterMs} ms.`, call, retryAfterMs);
  return refuse("max-keys", 'this call needs a new counter, and "maxKeys" are already live.', call, retryAfterMs);
}

/** The money is there, but running calls have reserved it. */
export function heldByOthers(denial: Denial, plan: Plan, needed: number, call: Call | undefined): LlmError {
  const line = lineOf(plan, denial.key);
  if (!line) return noRoom(denial, plan, needed, call);
  const advice = 'Running calls have reserved the rest: try again when they end, or raise "maxWaitMs".';
  return overLimit(line, needed, advice, call, denial.retryAfterMs);
}

function lineOf({ lines, counters }: Plan, key: string | undefined): Line | undefined {
  return lines.find(({ index, capacity }) => counters[index]?.key === key && counters[index]?.capacity === capacity);
}

function overLimit(
  line: Line,
  needed: number,
  advice: string,
  call: Call | undefined,
  retryAfterMs?: number,
): LlmError {
  const { limit, capacity = Number.POSITIVE_INFINITY } = line.allowance;
  const isShed = line.capacity !== capacity && needed <= capacity;
  const subject = `${isShed ? "the low-priority share of " : ""}$${limit.usd} per ${limit.per}`;
  const message = `this call may cost $${toUsd(needed)}, which is more than is left of ${subject}. ${advice}`;
  return refuse(isShed ? "shed" : "limit", message, call, retryAfterMs);
}
