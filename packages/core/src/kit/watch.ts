import type { Call } from "../call.js";
import type { StreamEvent } from "../chat.js";
import { extend } from "./extend.js";

/** Tells the caller's trouble, which must not be retried or counted, from the provider's. */
export interface Watch {
  /** The call to pass beneath. */
  readonly call: Call | undefined;
  /** Whether the signal has aborted or `onEvent` has thrown. */
  callerFailed(): boolean;
  /** Throws what `onEvent` threw, or the signal's reason. */
  throwIfCallerFailed(): void;
}

/**
 * Watches a call, and shows `observe` each event on its way out.
 *
 * @example
 * const watch = watchCall(call);
 * try {
 *   return await next(request, watch.call);
 * } catch (error) {
 *   watch.throwIfCallerFailed();
 *   failures++;
 *   throw error;
 * }
 */
export function watchCall(call: Call | undefined, observe?: (event: StreamEvent) => void): Watch {
  const listener = call?.onEvent;
  let failure: { error: unknown } | undefined;
  const remember = (error: unknown): never => {
    failure ??= { error };
    throw error;
  };
  const onEvent = (event: StreamEvent): void | Promise<void> => {
    observe?.(event);
    try {
      const pending = listener?.(event);
      // Untyped callers return all sorts, such as the boolean from `stdout.write`.
      if (pending && typeof pending.then === "function") return pending.then(undefined, remember);
    } catch (error) {
      remember(error);
    }
  };
  return {
    call: listener ? extend(call, { onEvent }) : call,
    callerFailed: () => failure !== undefined || call?.signal?.aborted === true,
    throwIfCallerFailed() {
      if (failure) throw failure.error;
      call?.signal?.throwIfAborted();
    },
  };
}
