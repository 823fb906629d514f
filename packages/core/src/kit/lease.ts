import type { Stored } from "../stores/store.js";
import { notify } from "./notify.js";

let origin: string | undefined;
let count = 0;

/** An id that no other call in any process has. Unique, but not secret. */
export function leaseId(): string {
  // Drawn on first need, because edge runtimes forbid randomness while a module loads.
  origin ??= crypto.getRandomValues(new Uint32Array(3)).reduce((text, word) => `${text}${word.toString(36)}-`, "");
  return origin + (count++).toString(36);
}

/**
 * Calls `renew` every third of `leaseMs`, so that a lease outlives one failed renewal, until the returned function is
 * called. Renewals never overlap, their errors go to `onError`, and the timer does not keep the process alive.
 *
 * @example
 * const stop = keepRenewed(lease.leaseMs, () => store.renewSlot(name, lease));
 * try {
 *   return await next(request, call);
 * } finally {
 *   stop();
 * }
 */
export function keepRenewed(
  leaseMs: number,
  renew: () => Stored<unknown>,
  onError?: (error: unknown) => void,
): () => void {
  let isRenewing = false;
  let isStopped = false;
  const timer = setInterval(async () => {
    if (isRenewing) return;
    isRenewing = true;
    try {
      await renew();
    } catch (error) {
      if (!isStopped) notify(onError, error);
    } finally {
      isRenewing = false;
    }
  }, leaseMs / 3);
  timer.unref?.(); // a browser's timer is a number
  return () => {
    isStopped = true;
    clearInterval(timer);
  };
}
