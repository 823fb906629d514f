import type { Call } from "@llayer/core";
import { isChatRequest, modelOf } from "@llayer/core/kit";
import type { ReadTarget } from "./target.js";

/** One target's turn at one request. */
export interface Visit {
  readonly name: string;
  /** Its place in one router. */
  readonly slot: unknown;
  readonly source: unknown;
  readonly model: string | undefined;
  /** What was asked. Setting a model copies a chat request, but not its messages. */
  readonly subject: unknown;
}

// Visits travel down on the call and are never added to in place, so a retry above a router starts afresh.
const visitsKey = Symbol.for("llayer.router.visits");
type TrackedCall = Call & { readonly [visitsKey]?: readonly Visit[] };

export function visitOf<Req, Res>(target: ReadTarget<Req, Res>, request: Req): Visit {
  return {
    name: target.name,
    slot: target,
    source: target.source,
    model: target.model ?? modelOf(request),
    subject: isChatRequest(request) ? request.messages : request,
  };
}

/** The visits that routers above have made or are making. */
export function visitsAbove(call: TrackedCall | undefined): readonly Visit[] {
  return call?.[visitsKey] ?? [];
}

export function withVisits(call: Call | undefined, visits: readonly Visit[]): TrackedCall {
  return { ...call, [visitsKey]: visits };
}

export function isSameVisit(one: Visit, other: Visit): boolean {
  // A router that meets itself is in a cycle, however the layers on the way rewrote the request.
  if (one.slot === other.slot) return true;
  return one.source === other.source && one.model === other.model && one.subject === other.subject;
}
