import type { Call } from "../call.js";
import type { By } from "../scope.js";
import { isRecord } from "./json.js";

/** The value that `by` picks out of a call, or undefined where it has none. */
export function scopeOf<Req>(by: By<Req> | undefined, request: Req, call: Call | undefined): string | undefined {
  if (by === undefined) return undefined;
  if (by === "model") return modelOf(request) ?? call?.metadata?.model;
  const value: unknown = typeof by === "function" ? by(request, call) : call?.metadata?.[by];
  // Untyped callers put numeric ids in metadata.
  return typeof value === "string" ? value : typeof value === "number" ? String(value) : undefined;
}

/** Lets an `AnyLayer` read the model of a request that has one. */
export function modelOf(request: unknown): string | undefined {
  return isRecord(request) && typeof request.model === "string" ? request.model : undefined;
}
