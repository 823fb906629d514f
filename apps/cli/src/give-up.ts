import { type Complete, classify, LlmError } from "@llayer/core";
import { messageOf } from "./command.js";

// One refusal may be a passing fault, or about its own request.
const refusalsInARow = 3;

/** How the error of a call that was given up begins. */
export const notSent = "Not sent";

/** Stops calling a model that refuses the key, the account or its own name, as it would for every row. */
interface GiveUp {
  /** Counts the refusals of `next`, and fails at once after too many. */
  watching<Req, Res>(next: Complete<Req, Res>): Complete<Req, Res>;
  /** Only fails at once, for calls that are of no use without the watched ones. */
  depending<Req, Res>(next: Complete<Req, Res>): Complete<Req, Res>;
  /** Why it gave up, if it has. */
  reason(): string | undefined;
}

export function giveUp(): GiveUp {
  let refusals = 0;
  let last: unknown;
  const reason = (): string | undefined => (refusals < refusalsInARow ? undefined : messageOf(last));
  const depending: GiveUp["depending"] = (next) => async (request, call) => {
    if (reason() === undefined) return next(request, call);
    throw new LlmError(classify(last).kind, `${notSent}, after ${refusalsInARow} refusals in a row: ${reason()}`);
  };
  return {
    reason,
    depending,
    watching: (next) =>
      depending(async (request, call) => {
        try {
          const result = await next(request, call);
          refusals = 0;
          return result;
        } catch (error) {
          if (isLasting(error)) [refusals, last] = [refusals + 1, error];
          throw error;
        }
      }),
  };
}

function isLasting(error: unknown): boolean {
  return ["auth", "quota", "not-found"].includes(classify(error).kind) || Object(error).code === "unknown-price";
}
