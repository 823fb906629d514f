import { type Call, type LimitCharge, LlmError } from "@llayer/core";
import { notify } from "@llayer/core/kit";
import { countsTokens, periodMs } from "./options.js";

const advice = {
  limit: "is used up",
  "queue-full": 'is used up, and "maxQueue" calls are already waiting',
  "max-keys": 'needs a new counter, and "maxKeys" are already live',
};

/** Sends the note and makes the error. Neither quotes the counter's key, which holds the caller's id. */
export function refusal(
  reason: keyof typeof advice,
  charge: LimitCharge | undefined,
  retryAfterMs: number,
  call: Call | undefined,
): LlmError {
  const limit = charge && describe(charge);
  notify(call?.onNote, { layer: "rateLimit", type: "throttled", reason, ...(limit && { limit }), retryAfterMs });
  const subject = limit ? `the limit of ${limit}` : "this call";
  return new LlmError("throttled", `rateLimit: ${subject} ${advice[reason]}. Try again in ${retryAfterMs} ms.`, {
    retryAfterMs,
  });
}

export function neverFits(charge: LimitCharge, call: Call | undefined): LlmError {
  const limit = describe(charge);
  notify(call?.onNote, { layer: "rateLimit", type: "throttled", reason: "never-fits", limit });
  const hint = countsTokens(charge) ? ` It needs ${charge.amount}: shorten the input or lower maxTokens.` : "";
  return new LlmError("throttled", `rateLimit: this call can never fit the limit of ${limit}.${hint}`);
}

function describe(charge: LimitCharge): string {
  const per = Object.entries(periodMs).find(([, ms]) => ms === charge.windowMs)?.[0];
  return `${charge.capacity} ${countsTokens(charge) ? "tokens" : "requests"} per ${per}`;
}
