import { classify, isLlmError, LlmError } from "@llayer/core";
import type { Visit } from "./visits.js";

export interface FailedVisit extends Visit {
  readonly error: unknown;
}

const summaries = new WeakMap<LlmError, readonly FailedVisit[]>();

/** The failures that an error stands for: several or none where it comes from a router beneath. */
export function failuresIn(error: unknown, visit: Visit): readonly FailedVisit[] {
  return (isLlmError(error) && summaries.get(error)) || [{ ...visit, error }];
}

/** What to throw when no target is left. */
export function allFailed(owner: string, failures: readonly FailedVisit[]): unknown {
  const last = failures.at(-1);
  if (last && failures.length === 1) return last.error;
  const error = last
    ? summarise(owner, failures, last.error)
    : new LlmError("disabled", `${owner}: this call has already been to every target.`, { code: "already-visited" });
  summaries.set(error, failures);
  return error;
}

function summarise(owner: string, failures: readonly FailedVisit[], lastError: unknown): LlmError {
  const errors = failures.map(({ error }) => error);
  const { kind, retryable, status, provider, requestId, code, retryAfterMs } = classify(lastError);
  const hints = errors.flatMap((error) => classify(error).retryAfterMs ?? []);
  // One target is enough, so the shortest wait serves. A last target that may be retried at will needs none.
  const mustWait = hints.length > 0 && (retryAfterMs !== undefined || !retryable);
  // Kinds only: other libraries' errors may hold a key or a prompt, in their messages too.
  const outcomes = failures.map(({ name, error }) => `${name} (${classify(error).kind})`).join(", ");
  return new LlmError(kind, `${owner}: all ${failures.length} targets failed: ${outcomes}. See "errors" for each.`, {
    retryable,
    status,
    provider,
    requestId,
    code,
    retryAfterMs: mustWait ? Math.min(...hints) : undefined,
    cause: isLlmError(lastError) ? lastError : undefined,
    errors,
  });
}
