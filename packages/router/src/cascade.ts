import { type Call, type ChatRequest, type Complete, type Completion, classify, LlmError } from "@llayer/core";
import {
  accepts,
  checkOptions,
  defineRouter,
  holdLastResort,
  judgeAttempts,
  notify,
  type Release,
} from "@llayer/core/kit";
import { allFailed, type FailedVisit } from "./all-failed.js";
import { giveLastResort } from "./fail-over.js";
import { isWorthAnother } from "./move-on.js";
import { readTargets, type Target } from "./target.js";
import { visitOf } from "./visits.js";

export interface CascadeOptions<Req = ChatRequest, Res = Completion> {
  /** Whether a reply is good enough. If it throws, that counts as the target's failure. Required. */
  readonly accept: (
    result: Res,
    context: { readonly request: Req; readonly target: string; readonly signal: AbortSignal | undefined },
  ) => boolean | Promise<boolean>;
  /** Judge the last target's reply too, and fail with `invalid-output` if it is rejected. Default: false. */
  readonly judgeLast?: boolean;
}

/**
 * Asks the targets in order, cheapest first, until `accept` takes a reply.
 *
 * @example
 * const complete = cascade(
 *   [{ model: "gpt-6-luna", complete: openai() }, { model: "claude-haiku-5-5", complete: anthropic() }],
 *   { accept: ({ finishReason }) => finishReason === "stop" },
 * );
 */
export function cascade<Req = ChatRequest, Res = Completion>(
  targets: readonly Target<Req, Res>[],
  options: CascadeOptions<NoInfer<Req>, NoInfer<Res>>,
): Complete<Req, Res> {
  const steps = readTargets("cascade", targets);
  checkOptions("cascade", options ?? {}, { accept: accepts.required(accepts.function), judgeLast: accepts.boolean });
  const { accept, judgeLast = false } = options;

  async function climb(request: Req, call?: Call): Promise<Res> {
    const attempts = judgeAttempts(call);
    const failures: FailedVisit[] = [];
    let lastResort: Release<Res> | undefined;
    for (const [index, step] of steps.entries()) {
      const { name: target } = step;
      let release: Release<Res> | undefined;
      const complete =
        step.mayBeCanned && (index < steps.length - 1 || lastResort)
          ? holdLastResort(step.complete, (held) => (release = held))
          : step.complete;
      // The visit is the cascade's own, so a fallback above may still ask a rejected target as its last resort.
      const visit = visitOf({ ...step, source: climb }, request);
      const isJudged = judgeLast || index < steps.length - 1;
      let failureType = "target-failed";
      const check = (result: Res): boolean | Promise<boolean> => {
        failureType = "check-failed";
        return accept(result, { request, target, signal: call?.signal });
      };
      try {
        const { accepted, result } = isJudged
          ? await attempts.judge(complete, request, check)
          : { accepted: true, result: await attempts.run(complete, request) };
        if (accepted && release) {
          lastResort ??= release;
          notify(call?.onNote, { layer: "cascade", type: "target-failed", target, kind: "canned" });
          continue;
        }
        notify(call?.onNote, { layer: "cascade", type: accepted ? "answered" : "rejected", target });
        if (accepted) return result;
        const error = new LlmError("invalid-output", `The cascade's check rejected the reply of ${target}.`);
        failures.push({ ...visit, error });
      } catch (error) {
        attempts.throwIfCallerFailed();
        const { kind } = classify(error);
        notify(call?.onNote, { layer: "cascade", type: failureType, target, kind });
        if (!isWorthAnother(classify(error), index > 0) || !attempts.canRepeat()) throw error;
        failures.push({ ...visit, error });
      }
    }
    if (lastResort) return giveLastResort(lastResort, attempts, request);
    throw allFailed("cascade", failures);
  }

  return defineRouter(
    "cascade",
    steps.map((step) => step.complete),
    climb,
  );
}
