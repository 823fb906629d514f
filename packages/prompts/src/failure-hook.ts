import type { Call } from "@llayer/core";

/** Hears of a run that ended before its call. It must not reject. */
type FailureHook = (call: Call) => unknown;

// A prompt that fails to render never calls the function that it was given, so no layer could count the failure.
const hookKey = Symbol.for("llayer.prompt.failed");

export function withFailureHook<Tracked extends object>(complete: Tracked, hook: FailureHook): Tracked {
  return Object.defineProperty(complete, hookKey, { value: hook });
}

export function failureHookOf(complete: object): FailureHook | undefined {
  return (complete as { [hookKey]?: FailureHook } | undefined)?.[hookKey]; // set only by withFailureHook
}
