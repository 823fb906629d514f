import type { Call, Stored } from "@llayer/core";
import { notify, onAbort } from "@llayer/core/kit";

/**
 * Runs a store's operation on behalf of a call. It never fails: an error or a missed deadline gives `undefined` and a
 * note. An abort ends the wait, and is for the caller to notice.
 */
export function askStore<T>(
  operation: "get" | "set" | "delete",
  run: () => Stored<T>,
  deadlineMs: number,
  call: Call | undefined,
): Stored<T | undefined> {
  const report = (reason: "error" | "timeout"): undefined =>
    void notify(call?.onNote, { layer: "cache", type: "store-failed", operation, reason });
  let answer: Stored<T>;
  try {
    answer = run();
  } catch {
    return report("error");
  }
  if (typeof answer !== "object" || answer === null) return answer;
  return new Promise((resolve) => {
    let isOver = false;
    let stopListening: (() => void) | undefined;
    const end = (value?: T, failure?: "error" | "timeout"): void => {
      if (isOver) return;
      isOver = true;
      clearTimeout(timer);
      stopListening?.();
      resolve(failure ? report(failure) : value);
    };
    const timer = setTimeout(() => end(undefined, "timeout"), deadlineMs);
    stopListening = onAbort(call?.signal, () => end());
    Promise.resolve(answer).then(end, () => end(undefined, "error"));
  });
}
