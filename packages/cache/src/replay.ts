import type { Call } from "@llayer/core";
import { emitEvents, eventsOf, isCompletion } from "@llayer/core/kit";

/** What an answer cost when it was made, in US dollars, or 0 where that is not known. */
export function savedUsdOf(result: unknown): number {
  return isCompletion(result) && typeof result.cost === "number" ? result.cost : 0;
}

/** Marks a completion as one that this caller did not pay for. Other results have no place for a mark. */
export function asCached<Res>(result: Res, degraded = false): Res {
  return isCompletion(result) ? { ...result, cached: true, cost: 0, ...(degraded && { degraded }) } : result;
}

/** Answers a call with a kept result, which must be this caller's own copy. */
export async function replay<Res>(result: Res, call: Call | undefined, degraded = false): Promise<Res> {
  if (call?.onEvent) await emitEvents(eventsOf(result), call);
  return asCached(result, degraded);
}
