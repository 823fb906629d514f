import type { Call, LimitCharge } from "@llayer/core";
import { scopeOf } from "@llayer/core/kit";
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
const longestPlainScope = 128;

export function quotaOf<Req>({ requests, tokens, per, by }: Limit<Req>): Quota<Req> {
  const unit = tokens === undefined ? "requests" : "tokens";
  const capacity = tokens ?? requests;
  const owner = typeof by === "string" ? JSON.stringify(by) : by ? "fn" : "all";
  return {
    by,
    isTokens: tokens !== undefined,
    capacity,
    windowMs: periodMs[per],
    prefix: `${unit}:${per}:${owner}`,
  };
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
    const charge = { key: keyOf(quota, request, call), amount, capacity, windowMs };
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

function keyOf<Req>({ prefix, by }: Quota<Req>, request: Req, call: Call | undefined): string {
  const scope = scopeOf(by, request, call);
  if (scope === undefined) return prefix;
  return scope.length > longestPlainScope ? `${prefix}#${fingerprint(scope)}` : `${prefix}=${scope}`;
}

/** 64 bits and the length. Two values that collide share an allowance; neither gains one. */
function fingerprint(text: string): string {
  let [low, high] = [1, 2];
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0x85ebca6b);
    high ^= high >>> 13;
  }
  return `${text.length}.${low >>> 0}.${high >>> 0}`;
}
