import { type Classification, classify, type ErrorKind, isLlmError, LlmError } from "@llayer/core";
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
    ? summarise(owner, failures, last)
    : new LlmError("disabled", `${owner}: this call has already been to every target.`, { code: "already-visited" });
  summaries.set(error, failures);
  return error;
}

function summarise(owner: string, failures: readonly FailedVisit[], lastVisit: FailedVisit): LlmError {
  const errors = failures.map(({ error }) => error);
  const ranks = errors.map((error, at) => rankOf(classify(error).kind, at === 0));
  const leading = errors[ranks.lastIndexOf(Math.max(...ranks))];
  const [lead, last] = [classify(leading), classify(lastVisit.error)];
  const hints = errors.flatMap((error) => classify(error).retryAfterMs ?? []);
  // One target is enough, so the shortest wait serves. A target that may be retried at will needs none.
  const mustWait = hints.length > 0 && ![lead, last].some(isOpenToRetry);
  // Other libraries' errors may hold a key or a prompt, in their messages too.
  const cause = isLlmError(leading) ? leading : undefined;
  const opening = cause?.message.replace(/[^.!?]$/, "$&.") ?? "";
  const outcomes = failures.map(({ name, error }) => `${name} (${classify(error).kind})`).join(", ");
  const summary = `${owner}: all ${failures.length} targets failed: ${outcomes}. See "errors" for each.`;
  return new LlmError(lead.kind, `${opening} ${summary}`.trimStart(), {
    ...lead,
    retryable: lead.retryable || last.retryable,
    retryAfterMs: mustWait ? Math.min(...hints) : undefined,
    cause,
    errors,
  });
}

/** How much the caller can do about a failure. Of equals, the last leads. */
function rankOf(kind: ErrorKind, isFirstChoice: boolean): number {
  switch (kind) {
    case "budget":
      return 6;
    case "throttled":
    case "context-length":
    case "invalid-output":
      return 5;
    // The first choice would answer if this were mended.
    case "auth":
    case "quota":
    case "not-found":
      return isFirstChoice ? 4 : 3;
    case "bad-request":
      return isFirstChoice ? 4 : 0;
    case "disabled":
      return 1;
    default:
      return 3;
  }
}

function isOpenToRetry({ retryable, retryAfterMs }: Classification): boolean {
  return retryable && retryAfterMs === undefined;
}
