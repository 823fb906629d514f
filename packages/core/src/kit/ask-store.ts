import type { Stored } from "../stores/store.js";
import { abortable } from "./abort.js";

interface StoreQuestion<Verdict, Answer> {
  ask(): Stored<Verdict>;
  answered(verdict: Verdict): Answer;
  /** The store threw or rejected. */
  failed(cause: unknown): Answer;
  /** Gives back whatever was granted to a caller who has gone. It must not throw or reject. */
  release(): unknown;
}

/** Asks a store for a grant, with no promise if it answers at once. An abort rejects at once, and strands nothing. */
export function askStore<Verdict extends object, Answer>(
  { ask, answered, failed, release }: StoreQuestion<Verdict, Answer>,
  signal: AbortSignal | undefined,
): Stored<Answer> {
  let pending: Stored<Verdict>;
  try {
    pending = ask();
  } catch (error) {
    return failed(error);
  }
  if (!("then" in pending)) return answered(pending);
  const verdict = pending;
  return abortable(verdict, signal).then(answered, (error: unknown) => {
    if (!signal?.aborted) return failed(error);
    void verdict.then(release, release);
    throw signal.reason;
  });
}
