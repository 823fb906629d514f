import { type Call, type Classification, type Complete, classify } from "@llayer/core";
import {
  type Attempts,
  abortable,
  holdLastResort,
  isUnsupportedRequest,
  notify,
  type Release,
  trackAttempts,
} from "@llayer/core/kit";
import { allFailed, type FailedVisit, failuresIn } from "./all-failed.js";
import { isWorthAnother } from "./move-on.js";
import { countBreak, soundFirst } from "./resume/breaks.js";
import type { ReadTarget } from "./target.js";
import { isSameVisit, visitOf, visitsAbove, withVisits } from "./visits.js";

export interface FallbackOptions {
  /**
   * Decides whether an error is worth another target; `undefined` leaves it to the error's kind, which is the default.
   * It is not asked about the caller's own aborts, nor once output has reached a caller that cannot restart.
   */
  readonly shouldFallBack?: (
    error: unknown,
    failure: Classification & { readonly target: string },
  ) => boolean | undefined | Promise<boolean | undefined>;
}

export interface FailOverPlan<Req, Res> extends FallbackOptions {
  readonly layer: string;
  /** Makes the call to a target, for a router that learns from it. */
  readonly send?: (target: ReadTarget<Req, Res>, request: Req, call: Call | undefined) => Promise<Res>;
}

/** Tries targets in the order given, each at most once, until one answers. A canned answer waits until all have been tried. */
export async function failOver<Req, Res>(
  { layer, shouldFallBack, send = sendTo }: FailOverPlan<Req, Res>,
  given: readonly ReadTarget<Req, Res>[],
  request: Req,
  call: Call | undefined,
): Promise<Res> {
  const targets = soundFirst(call, given);
  const attempts = trackAttempts(call);
  const visits = [...visitsAbove(call)];
  const failures: FailedVisit[] = [];
  let unasked: unknown;
  let lastResort: Release<Res> | undefined;
  let left: { from: string; kind: string } | undefined;
  if (given[0] && given[0] !== targets[0]) left = { from: given[0].name, kind: "broken" };

  for (const target of targets) {
    const visit = visitOf(target, request);
    if (visits.some((earlier) => isSameVisit(earlier, visit))) continue;
    if (left) notify(call?.onNote, { layer, type: "fallback", from: left.from, to: target.name, kind: left.kind });
    visits.push(visit);
    // Until something has failed, the call goes down as it came.
    const attempt: Complete<Req, Res> = (sent, inner) =>
      send(target, sent, visits.length > 1 ? withVisits(inner, [...visits]) : inner);
    try {
      if (!target.mayBeCanned || (target === targets.at(-1) && !lastResort))
        return await attempts.run(attempt, request);
      let release: Release<Res> | undefined;
      const result = await attempts.run(
        holdLastResort(attempt, (held) => (release = held)),
        request,
      );
      if (!release) return result;
      lastResort ??= release;
      left = { from: target.name, kind: "canned" };
    } catch (error) {
      attempts.throwIfCallerFailed();
      if (!attempts.canRepeat()) {
        countBreak(call, target);
        throw error;
      }
      // A target that could not take the request says nothing about why the call failed.
      if (isUnsupportedRequest(error)) {
        unasked ??= error;
        left = { from: target.name, kind: error.kind };
        continue;
      }
      const found = failuresIn(error, visit);
      if (found.length === 0) continue; // a router beneath had nowhere new to go
      const failure = classify(error);
      const verdict =
        shouldFallBack && (await abortable(shouldFallBack(error, { ...failure, target: target.name }), call?.signal));
      const isSpare = left !== undefined || visits.length > 1 || found.length > 1;
      if (!(verdict ?? isWorthAnother(failure, isSpare))) throw error;
      failures.push(...found);
      visits.push(...found);
      left = { from: target.name, kind: failure.kind };
    }
  }
  if (lastResort) return giveLastResort(lastResort, attempts, request);
  throw failures.length === 0 && unasked ? unasked : allFailed(layer, failures);
}

/** Through `attempts`, which takes back a later target's broken stream first. */
export function giveLastResort<Req, Res>(release: Release<Res>, attempts: Attempts, request: Req): Promise<Res> {
  return attempts.run((_request, inner) => release(inner), request);
}

function sendTo<Req, Res>(target: ReadTarget<Req, Res>, request: Req, call: Call | undefined): Promise<Res> {
  return target.complete(request, call);
}
