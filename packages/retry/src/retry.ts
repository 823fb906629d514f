import { type AnyLayer, type Call, type Classification, type Complete, classify, defineLayer } from "@llayer/core";
import {
  type Attempts,
  abortable,
  accepts,
  checkOptions,
  notify,
  sleep,
  storingAccepted,
  trackAttempts,
} from "@llayer/core/kit";
import { backoffMs, hintedWaitMs } from "./backoff.js";
import { type Budget, type RetryBudgetOptions, retryBudget } from "./budget.js";

export interface RetryOptions {
  /** The most tries for one call, the first included. Default: 3. */
  readonly attempts?: number;
  /** Milliseconds before the first retry, at most. It doubles each time, and jitter takes off up to half. Default: 500. */
  readonly baseMs?: number;
  /** Milliseconds that backoff never exceeds. A provider's wait hint may. Default: 30,000. */
  readonly maxMs?: number;
  /** The longest wait hint to obey, in milliseconds. A longer one fails the call at once. Default: 60,000. */
  readonly maxRetryAfterMs?: number;
  /** Holds retries to a share of recent calls, so that an outage is not multiplied. `false` turns it off. Default: on. */
  readonly retryBudget?: RetryBudgetOptions | boolean;
  /**
   * Decides whether an error is worth another try; `undefined` leaves it to `failure.retryable`, which is the default.
   * It is not asked about the caller's own aborts, and cannot lift the other limits.
   */
  readonly shouldRetry?: (
    error: unknown,
    failure: Classification & { readonly attempt: number },
  ) => boolean | undefined | Promise<boolean | undefined>;
}

type GiveUpReason = "not-retryable" | "attempts" | "output-sent" | "wait-too-long" | "budget";

/**
 * Tries a failed call again, with backoff, until output has reached the caller. It rethrows the last error.
 *
 * @example
 * const complete = retry({ attempts: 4 })(openai());
 */
export function retry(options: RetryOptions = {}): AnyLayer {
  checkRetryOptions(options);
  const { attempts: maxAttempts = 3, baseMs = 500, maxMs = 30_000, maxRetryAfterMs = 60_000 } = options;
  const { shouldRetry, retryBudget: limits = true } = options;
  const newBudget = (): Budget[] => (limits === false ? [] : [retryBudget(limits === true ? {} : limits)]);
  const overall = newBudget();

  // The budget comes last, so that it is spent only on a retry that will be made.
  function obstacle(attempt: number, attempts: Attempts, budgets: Budget[], hintMs = 0): GiveUpReason | undefined {
    if (attempt >= maxAttempts) return "attempts";
    if (!attempts.canRepeat()) return "output-sent";
    if (hintMs > maxRetryAfterMs) return "wait-too-long";
    if (!budgets.every((budget) => budget.hasRoom())) return "budget";
    for (const budget of budgets) budget.countRetry();
    return undefined;
  }

  async function waitOrRethrow(
    error: unknown,
    attempt: number,
    attempts: Attempts,
    budgets: Budget[],
    call?: Call,
  ): Promise<void> {
    attempts.throwIfCallerFailed();
    const failure = classify(error);
    const { kind, status, retryAfterMs } = failure;
    const verdict = shouldRetry && (await abortable(shouldRetry(error, { ...failure, attempt }), call?.signal));
    const reason =
      (verdict ?? failure.retryable) ? obstacle(attempt, attempts, budgets, retryAfterMs) : "not-retryable";
    const details = {
      attempt,
      kind,
      ...(status !== undefined && { status }),
      ...(retryAfterMs !== undefined && { retryAfterMs }),
    };
    if (reason) {
      notify(call?.onNote, { layer: "retry", type: "gave-up", reason, ...details });
      throw error;
    }
    // A hint of zero, or a date gone by, would have every caller return at once.
    const hasHint = retryAfterMs !== undefined && retryAfterMs > 0;
    const waitMs = hasHint ? hintedWaitMs(retryAfterMs, maxRetryAfterMs) : backoffMs(attempt, baseMs, maxMs);
    notify(call?.onNote, { layer: "retry", type: "retry", ...details, waitMs });
    await sleep(waitMs, call?.signal);
  }

  return defineLayer<AnyLayer>("retry", <Req, Res>(next: Complete<Req, Res>): Complete<Req, Res> => {
    // Each target has its own share too, or calls to a healthy spare would earn retries against a dead one.
    const budgets = [...overall, ...newBudget()];
    return storingAccepted(next, async (request: Req, call) => {
      for (const budget of budgets) budget.countCall();
      const attempts = trackAttempts(call);
      for (let attempt = 1; ; attempt++) {
        try {
          return await attempts.run(next, request);
        } catch (error) {
          await waitOrRethrow(error, attempt, attempts, budgets, call);
        }
      }
    });
  });
}

function checkRetryOptions(options: RetryOptions): void {
  checkOptions("retry", options, {
    attempts: accepts.integer(1),
    baseMs: accepts.duration(),
    maxMs: accepts.duration(),
    maxRetryAfterMs: accepts.duration(),
    retryBudget: accepts.either(accepts.boolean, accepts.object),
    shouldRetry: accepts.function,
  });
  if (typeof options.retryBudget !== "object") return;
  checkOptions("retry's retryBudget", options.retryBudget, {
    ratio: accepts.number(0),
    minRetries: accepts.integer(0),
    windowMs: accepts.duration(1),
  });
}
