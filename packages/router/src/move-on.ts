import type { Classification } from "@llayer/core";
import { policyOf } from "@llayer/core/kit";

/** Whether another target may do better. `isSpare`: the call had been to another target before this one failed. */
export function isWorthAnother({ kind, status = 0 }: Classification, isSpare: boolean): boolean {
  // The request was not written for a spare, and a 500 about it tells only of that server's model or template.
  return policyOf(kind).fallBack || (kind === "bad-request" && (isSpare || status >= 500));
}
