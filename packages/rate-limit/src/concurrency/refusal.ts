import { type Call, LlmError } from "@llayer/core";
import { notify } from "@llayer/core/kit";

const explanations = {
  "no-slots": '"max" is 0 for this call',
  "queue-full": 'every slot is taken and no more calls may wait. Raise "max", "maxQueue" or "maxWaitMs"',
  displaced: 'a call of higher priority took its place in a full queue. Raise "max" or "maxQueue"',
  "wait-too-long": 'no slot came free in time. Raise "max" or "maxWaitMs"',
  "max-keys": 'too many keys have calls under way. Raise "maxKeys"',
  "store-failed": 'the store failed, and "whenStoreFails" is "refuse"',
};

type Reason = keyof typeof explanations;

/** Tells the caller's observer, and gives the error to throw. */
export function refusal(reason: Reason, max: number, call: Call | undefined, cause?: unknown): LlmError {
  notify(call?.onNote, { layer: "concurrency", type: "refused", reason, max });
  const message = `The concurrency limit of ${max} refused the call: ${explanations[reason]}.`;
  return new LlmError("throttled", message, cause === undefined ? {} : { cause });
}
