import type { Call } from "@llayer/core";
import { withHiddenValuesOf } from "@llayer/core/kit";
import type { GuardContext } from "../guard.js";

/** A guard's own call ends with the caller's and is made for the same user, but the caller must not hear it. */
export function sideCall({ call, signal }: GuardContext): Call {
  return withHiddenValuesOf(call, { ...(signal && { signal }), ...(call?.metadata && { metadata: call.metadata }) });
}
