import type { Call } from "../call.js";
import type { By } from "../scope.js";
import { scopeOf } from "./scope.js";

// A registered symbol, so that duplicate copies of core read each other's marks.
const asideKey = Symbol.for("llayer.aside");

type MarkedCall = Call & { readonly [asideKey]?: Pick<Call, "metadata"> };

/**
 * Marks a call that is made in the course of answering another, such as a sub-agent's or a judge's. It keeps the
 * caller's `metadata`, so budgets and limits apply, but what it asks is not the user's words and joins no history.
 *
 * @example
 * const verdict = await judge(question, aside(call));
 */
export function aside(call: Call | undefined): Call {
  const marked: MarkedCall = { ...call, [asideKey]: { metadata: call?.metadata } };
  return marked;
}

/** Whether a call is marked, and `by` still picks the caller's own id. One that was given another id means to use it. */
export function isAside<Req>(by: By<Req>, request: Req, call: MarkedCall | undefined): boolean {
  const origin = call?.[asideKey];
  return origin !== undefined && scopeOf(by, request, { ...call, ...origin }) === scopeOf(by, request, call);
}
