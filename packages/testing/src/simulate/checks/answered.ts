import { classify, isLlmError } from "@llayer/core";
import type { Attempt, Outcome } from "../journal.js";
import { maxOutputTokens, usdOf } from "../provider.js";
import type { Run } from "../run.js";
import type { SimulatedStack } from "../subject.js";
import { isAnswer } from "./once-only.js";
import { allowanceOf } from "./within-limits.js";

/** More than any layer reserves for one attempt. */
const mostReserved = { inputTokens: 20_000, outputTokens: 16 * maxOutputTokens };
const mostAttemptsOfCall = 10;
/** Faults that end a call at once, as the request's own or as a reply. */
const finalFaults = ["bad-request", "content-filter", "empty"];

/** A call that a healthy provider could have answered within its limits is answered, with the best answer to be had. */
export function* answered(run: Run, stack: SimulatedStack): Iterable<string> {
  for (const outcome of run.outcomes) {
    const { plan, result, failure, leftAt } = outcome;
    const isWhole = isAnswer(result) && result.finishReason !== "length";
    if (leftAt !== undefined || (isWhole && !result.degraded)) continue;
    const got = failure ? `failed (${failure.error})` : `got ${result?.degraded ? "a stand-in" : "no whole answer"}`;
    const better = result?.degraded && !isAnswer(result) && betterThanCanned(outcome, run, stack);
    if (better) yield `Call ${plan.number} ${got}, though ${better}.`;
    if (!isExcused(outcome, run, stack)) yield `Call ${plan.number} ${got}, though a healthy provider could answer.`;
  }
}

function betterThanCanned({ plan, endedAt = 0 }: Outcome, run: Run, { staleMs = 0 }: SimulatedStack): string | false {
  const own = run.attempts.filter(({ call }) => call === plan.number);
  const givenUp = own.find(({ fault, wasLeft, endedAt: leftAt }) => !fault && wasLeft && leftAt === endedAt);
  if (givenUp && !run.attempts.some(({ fault }) => fault)) return `attempt ${givenUp.number} was going well`;
  const kept = run.outcomes.find(
    (other) =>
      isAnswer(other.result) &&
      other.result.finishReason === "stop" &&
      !other.result.degraded &&
      (other.endedAt ?? 0) < plan.atMs &&
      endedAt - other.plan.atMs < staleMs &&
      isSameRequest(other, plan),
  );
  return kept !== undefined && run.storeTroubles.length === 0 && `the answer to call ${kept.plan.number} was kept`;
}

function isSameRequest({ plan: one }: Outcome, other: Outcome["plan"]): boolean {
  const keyOf = ({ user, process, question, chat, reasons }: typeof other): string =>
    JSON.stringify([user, process, question, chat, reasons]);
  const { needsTool, provokes, provokesAddress } = one.question;
  return one.chat === undefined && !needsTool && !provokes && !provokesAddress && keyOf(one) === keyOf(other);
}

function isExcused(outcome: Outcome, run: Run, stack: SimulatedStack): boolean {
  const { plan, failure, result, endedAt = 0 } = outcome;
  const kind = failure && classify(failure.error).kind;
  const caller = { user: plan.user.name, tenant: plan.user.tenant };
  if (stack.mayRefuse?.(failure?.error, caller) || run.storeTroubles.some((at) => at <= endedAt)) return true;
  const { provokes, provokesAddress, mentions, needsTool } = plan.question;
  if (kind === "blocked" && (provokes || provokesAddress)) return true;
  // A history that the caller sends is the caller's to mend.
  const bringsData = mentions || needsTool || (plan.chat !== undefined && !outcome.conversation);
  if (kind === "blocked" && bringsData && classify(failure?.error).code === "pii") return true;
  const partial = isLlmError(failure?.error) ? failure.error.partial : undefined;
  const wasCut = (result ?? partial)?.finishReason === "length" || classify(failure?.error).code === "notEmpty";
  if (wasCut && plan.maxTokens && plan.question.isLong) return true;
  // A stand-in may be there for either reason, and `structured` turns one into invalid output.
  const mayBeLimited = !kind || ["budget", "throttled", "invalid-output"].includes(kind) || wasCut;
  if (mayBeLimited && limitMayBind(outcome, run, stack)) return true;
  if (kind === "timeout" && run.outcomes.some((other) => other.plan.habit === "reads slowly")) return true;

  // Whose calls failed is known only in the process that made them.
  const isOthers = ({ fault }: Attempt): boolean => (fault?.victim ?? caller.user) !== caller.user;
  const sofar = run.attempts.filter(({ fault, startedAt }) => fault && startedAt <= endedAt);
  const faulty = run.scenario.skewsMs.length === 1 && sofar.every(isOthers) ? [] : sofar;
  const met = faulty.filter((attempt) => mayHaveServed(attempt, outcome, run));
  if (met.some(({ fault }) => finalFaults.includes(fault?.type ?? ""))) return true;
  if (met.length > 0 && (kind === "timeout" || met.some((attempt) => brokeOff(attempt, outcome)))) return true;
  const isLimited = (name: string): boolean => stack.limits?.some(({ provider }) => provider === name) ?? false;
  return (
    sofar.length > 0 &&
    run.providers.every((name) => faulty.some(({ provider }) => provider === name) || isLimited(name))
  );
}

/** Calls in flight together may share an attempt, and a call in a queue waits for those of others. */
function mayHaveServed(attempt: Attempt, { plan }: Outcome, { outcomes }: Run): boolean {
  const maker = outcomes.find((other) => other.plan.number === attempt.call);
  return Math.max(attempt.endedAt ?? 0, maker?.endedAt ?? 0) >= plan.atMs;
}

/** A stream that has begun cannot start again, even while a guard still holds its first words back. */
function brokeOff({ hasStreamed }: Attempt, { plan }: Outcome): boolean {
  return hasStreamed === true && plan.streams && !plan.restartable;
}

function limitMayBind({ plan }: Outcome, { outcomes }: Run, { budgets = [], limits = [] }: SimulatedStack): boolean {
  const callsSharing = (scope: (typeof limits)[number]): number => {
    const allowance = allowanceOf(scope, plan.user);
    return allowance ? outcomes.filter((other) => allowanceOf(scope, other.plan.user) === allowance).length : 0;
  };
  const mostTokens = mostAttemptsOfCall * (mostReserved.inputTokens + mostReserved.outputTokens);
  return (
    budgets.some((budget) => callsSharing(budget) * mostAttemptsOfCall * usdOf(mostReserved) > budget.usd) ||
    limits.some((limit) => {
      const calls = callsSharing(limit);
      if (limit.tokens !== undefined && calls * mostTokens > limit.tokens) return true;
      return limit.requests !== undefined && calls * mostAttemptsOfCall > limit.requests;
    })
  );
}
