import type { Attempt, Outcome } from "../journal.js";
import type { User } from "../language.js";
import { usdOf } from "../provider.js";
import type { Run } from "../run.js";
import type { SimulatedScope, SimulatedStack } from "../subject.js";

const tolerance = 1.05;

/** The allowance that a user's calls use, or undefined where they use none. */
export function allowanceOf({ by, only }: SimulatedScope, user: User): string | undefined {
  if (only !== undefined) return only === user.name || only === user.tenant ? only : undefined;
  return by === "user" ? user.name : by === "tenant" ? user.tenant : "everyone";
}

function groupsOf(scope: SimulatedScope, { outcomes, attempts }: Run): [string, Outcome[], Attempt[]][] {
  const names = new Set(outcomes.flatMap(({ plan }) => allowanceOf(scope, plan.user) ?? []));
  return [...names].map((name) => {
    const calls = outcomes.filter(({ plan }) => allowanceOf(scope, plan.user) === name);
    return [name, calls, attempts.filter(({ call }) => calls.some(({ plan }) => plan.number === call))];
  });
}

function tokensOf(attempts: readonly Attempt[]): number {
  return attempts.reduce((sum, { billed }) => sum + billed.inputTokens + billed.outputTokens, 0);
}

/** The true bill passes no budget by more than 5%, and true use passes no limit. */
export function* withinLimits(run: Run, { budgets = [], limits = [] }: SimulatedStack): Iterable<string> {
  for (const budget of budgets) {
    for (const [name, , attempts] of groupsOf(budget, run)) {
      const usd = attempts.reduce((sum, { billed }) => sum + usdOf(billed), 0);
      if (usd > budget.usd * tolerance)
        yield `The bill of ${name} is $${usd.toFixed(4)}, on a budget of $${budget.usd}.`;
    }
  }
  for (const limit of limits) {
    const { provider, requests = Number.POSITIVE_INFINITY, tokens = Number.POSITIVE_INFINITY } = limit;
    for (const [name, calls, all] of groupsOf(limit, run)) {
      const attempts = all.filter((attempt) => provider === undefined || attempt.provider === provider);
      const served = calls.filter(({ plan }) => attempts.some(({ call }) => call === plan.number));
      const count = provider === undefined ? served.length : attempts.length;
      if (count > requests) yield `${count} requests of ${name} were served, on a limit of ${requests}.`;
      const used = provider === undefined ? usedBeforeLast(served, attempts) : tokensOf(attempts);
      if (used > tokens) yield `${used} tokens of ${name} were used, on a limit of ${tokens}.`;
    }
  }
}

/** A limit on callers cannot foresee a call's history, retries or steps. It must admit no call once it has been passed. */
function usedBeforeLast(served: readonly Outcome[], attempts: readonly Attempt[]): number {
  const lastStart = Math.max(...served.map(({ plan }) => plan.atMs));
  const ended = served.filter(({ endedAt = lastStart }) => endedAt < lastStart).map(({ plan }) => plan.number);
  return tokensOf(attempts.filter(({ call = 0 }) => ended.includes(call)));
}
