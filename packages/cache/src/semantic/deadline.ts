import type { Call, Stored } from "@llayer/core";
import { abortable, notify, onAbort } from "@llayer/core/kit";

/** Never fails: an error or a missed deadline gives `undefined` and a note. An abort is for the caller to notice. */
export async function withinDeadline<T>(
  operation: "embed" | "nearest" | "add" | "delete",
  run: (signal: AbortSignal) => Stored<T>,
  deadlineMs: number,
  call: Call | undefined,
): Promise<T | undefined> {
  const controller = new AbortController();
  const { signal } = controller;
  const timer = setTimeout(() => controller.abort(), deadlineMs);
  const stopListening = onAbort(call?.signal, (reason) => controller.abort(reason));
  try {
    return await abortable(run(signal), signal);
  } catch {
    if (call?.signal?.aborted) return undefined;
    const type = operation === "embed" ? "embed-failed" : "store-failed";
    notify(call?.onNote, { layer: "semanticCache", type, operation, reason: signal.aborted ? "timeout" : "error" });
    return undefined;
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}
