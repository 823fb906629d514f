import {
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  classify,
  defineLayer,
  type Layer,
} from "@llayer/core";
import {
  accepts,
  checkOptions,
  emitEvents,
  hidePartial,
  isChatRequest,
  liesBeneath,
  metered,
  notify,
  policyOf,
  sleep,
  type Totals,
  tallyAttempt,
  totalsOf,
  watchCall,
} from "@llayer/core/kit";
import { countingBreaks } from "./breaks.js";
import { continuationOf } from "./continuation.js";
import { goOn, nothingSeen, type Seen, see, unjoinable } from "./reader.js";

export interface ResumeOptions {
  /** The most times to ask for one answer, the first included. Default: 3. */
  readonly attempts?: number;
  /** Which streamed calls it is for. The others fail or start over as they would without it. Default: all. */
  readonly when?: (request: ChatRequest, call: Call) => boolean;
}

interface Plan {
  readonly attempts: number;
  readonly next: Complete;
  /** A layer beneath would start a restartable call over, were this one not there. */
  readonly startsOver: boolean;
}

const maxWaitMs = 5_000;

/**
 * When a stream breaks after text has reached the reader, asks for the rest and joins it on. Put it above `fallback`
 * and `retry`, so that a spare can finish the answer.
 *
 * @example
 * const complete = resume()(fallback([openai(), anthropic()]));
 */
export function resume(options: ResumeOptions = {}): Layer {
  checkOptions("resume", options, { attempts: accepts.integer(1), when: accepts.function });
  const { attempts = 3, when } = options;
  const layer: Layer = (next) => {
    if (liesBeneath(next, ["structured"])) return next;
    const plan = { attempts, next: metered(next), startsOver: liesBeneath(next, ["retry", "fallback", "balance"]) };
    return async (request, call) =>
      call?.onEvent && isProse(request) && (when?.(request, call) ?? true)
        ? answer(plan, request, call)
        : next(request, call);
  };
  return defineLayer("resume", layer, { repeats: true });
}

/** Under a schema or a forced tool, the provider would hold the second half to the rules of a whole. */
function isProse(request: ChatRequest): boolean {
  if (!isChatRequest(request) || request.purpose || request.responseFormat || request.native?.choices) return false;
  return request.toolChoice !== "required" && typeof request.toolChoice !== "object";
}

async function answer(plan: Plan, request: ChatRequest, given: Call): Promise<Completion> {
  const seen = nothingSeen();
  const watch = watchCall(given, (event) => see(seen, event));
  const call = countingBreaks({ ...watch.call, restartable: false });
  const note = (type: string, details: object): void => notify(given.onNote, { layer: "resume", type, ...details });
  let spent = totalsOf([]);
  let failure: unknown;
  let hasResumed = false;

  for (let attempt = 1; ; attempt++) {
    const asked = attempt === 1 ? request : continuationOf(request, seen.text);
    const tally = tallyAttempt(asked, call);
    const lengthBefore = seen.text.length;
    try {
      if (attempt === 1) return await plan.next(request, tally.call);
      return withTotals(await goOn(plan.next, asked, tally.call, seen, spent), spent);
    } catch (error) {
      watch.throwIfCallerFailed();
      if (!(seen.text || seen.reasoning || seen.isPastProse)) throw error;
      spent = totalsOf([spent, tally.ofFailure(error)]);
      const { kind, retryAfterMs = 0 } = classify(error);
      // What only the added turns brought about is not why the call failed.
      const isOurDoing = error === unjoinable || kind === "bad-request" || kind === "context-length";
      if (attempt === 1 || !isOurDoing) failure = error;
      const waitMs = seen.text.length > lengthBefore ? 0 : retryAfterMs;
      const reason = attempt >= plan.attempts ? "attempts" : obstacle(error, seen, waitMs);
      if (reason) {
        note("gave-up", { attempt, kind: classify(failure).kind, reason });
        break;
      }
      note("resumed", { attempt: attempt + 1, kind: classify(failure).kind, characters: seen.text.length });
      hasResumed = true;
      if (waitMs > 0) await sleep(waitMs, given.signal);
    }
  }

  if (given.restartable && plan.startsOver && policyOf(classify(failure).kind).fallBack) {
    await emitEvents([{ type: "reset" }], given);
    return withTotals(await plan.next(request, { ...call, ...given }), spent);
  }
  // The error knows only its own attempt's text.
  if (hasResumed) hidePartial(failure, seen.text);
  throw failure;
}

function obstacle(error: unknown, seen: Seen, waitMs: number): string | undefined {
  if (seen.isPastProse || (seen.isNative && seen.text === "")) return "not-prose";
  if (waitMs > maxWaitMs) return "long-wait";
  const { kind, retryable } = classify(error);
  return policyOf(kind).breaker && (retryable || kind !== "unknown") ? undefined : "not-an-outage";
}

function withTotals(reply: Completion, spent: Totals): Completion {
  const { usage: _usage, cost: _cost, cached: _cached, ...rest } = reply;
  const { usage, cost } = totalsOf([spent, reply]);
  return { ...rest, ...(usage && { usage }), ...(cost !== undefined && { cost }) };
}
