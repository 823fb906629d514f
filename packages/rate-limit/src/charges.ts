import type { Call, LimitCharge } from "@llayer/core";
import { counterKey, namesOfLimits, scopeOf } from "@llayer/core/kit";
import { type Limit, periodMs } from "./options.js";
import { neverFits } from "./refusal.js";

/** A limit, made ready for counting. */
export interface Quota<Req> {
  readonly by: Limit<Req>["by"];
  readonly isTokens: boolean;
  readonly capacity: number;
  readonly windowMs: number;
  /** Holds neither the size nor the position of the limit, so that a new plan finds the old count. */
  readonly prefix: string;
}

/** The tokens that a call asks for. Without `output`, a guess is made. */
export interface Demand {
  readonly input: number;
  readonly output?: number | undefined;
}

const guessedOutputTokens = 1_024;

export function quotasOf<Req>(limits: readonly Limit<Req>[]): Quota<Req>[] {
  const kindOf = ({ tokens, per }: Limit<Req>): string => `${tokens === undefined ? "requests" : "tokens"}:${per}`;
  return namesOfLimits<Req, Limit<Req>>("rateLimit", limits, kindOf).map(({ limit, name, formerNames }) => ({
    by: limit.by,
    isTokens: limit.tokens !== undefined,
    capacity: limit.tokens ?? limit.requests,
    windowMs: periodMs[limit.per],
    // A window cannot be carried over, so the first of two twins keeps the counters that they once shared.
    prefix: `${kindOf(limit)}:${name === `${formerNames[0]}~1` ? formerNames[0] : name}`,
  }));
}

/** One charge for each counter: of limits that differ only in size, the smallest holds. */
export function chargesOf<Req>(
  quotas: readonly Quota<Req>[],
  demand: Demand | undefined,
  request: Req,
  call: Call | undefined,
): LimitCharge[] {
  const charges: LimitCharge[] = [];
  for (const quota of quotas) {
    const { capacity, windowMs } = quota;
    const amount = quota.isTokens && demand ? tokensToReserve(demand, capacity) : 1;
    const charge = { key: counterKey(quota.prefix, scopeOf(quota.by, request, call)), amount, capacity, windowMs };
    if (amount > capacity) throw neverFits(charge, call);
    const twin = charges.findIndex(({ key }) => key === charge.key);
    if (twin < 0) charges.push(charge);
    else if (capacity < (charges[twin]?.capacity ?? 0)) charges[twin] = charge;
  }
  return charges;
}

/** A guess takes at most a quarter of the allowance, or a small limit would admit calls only when wholly unused. */
function tokensToReserve({ input, output }: Demand, capacity: number): number {
  const guess = Math.max(0, Math.min(guessedOutputTokens, Math.ceil(capacity / 4), capacity - input));
  return Math.ceil(input + (output ?? guess));
}
