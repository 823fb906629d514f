import type { BudgetCounter, Call, ChatRequest } from "@llayer/core";
import { counterKey, namesOfLimits, readPriority, scopeOf } from "@llayer/core/kit";
import type { RenamedCounter } from "./former-counts.js";
import { toNanos } from "./money.js";
import { type BudgetLimit, type BudgetOptions, checkLimits } from "./options.js";

/** A limit, made ready for counting. */
interface Allowance {
  readonly limit: BudgetLimit;
  readonly reason: "threshold" | "spike";
  /** Holds neither the size nor the position of the limit, so that a new plan finds the old count. */
  readonly prefix: string;
  readonly formerPrefixes: readonly string[];
  readonly capacity: number | undefined;
  readonly lowPriorityCapacity: number | undefined;
  /** The amounts at which to alert. */
  readonly marks: readonly { readonly share: number; readonly amount: number }[];
}

/** One limit, as it applies to one call. */
export interface Line {
  readonly allowance: Allowance;
  readonly scope: string | undefined;
  readonly capacity: number | undefined;
  /** The place of its counter. Limits that differ only in size share one, and the smallest holds. */
  readonly index: number;
}

export interface Plan {
  readonly lines: readonly Line[];
  readonly counters: readonly BudgetCounter[];
  /** Whether the call must fit in the low-priority share of a limit. */
  readonly isLow: boolean;
}

/** Gives the function that finds which counters a call uses. */
export function planner(options: BudgetOptions): (request: ChatRequest, call: Call | undefined) => Plan {
  const { limits, alertAt = [0.5, 0.75, 0.9], spike, priority } = options;
  const spikes = spike ? [{ ...spike, alertOnly: true }] : [];

  function prepare(given: readonly BudgetLimit[]): Allowance[] {
    const all: BudgetLimit[] = [...checkLimits(given), ...spikes];
    const named = namesOfLimits("budget", all, ({ per }) => per);
    const inUse = named.map(({ limit, name }) => `${limit.per}:${name}`);
    return named.map(({ limit, name, formerNames }, at) => ({
      limit,
      reason: at < given.length ? "threshold" : "spike",
      prefix: `${limit.per}:${name}`,
      formerPrefixes: formerNames.map((former) => `${limit.per}:${former}`).filter((prefix) => !inUse.includes(prefix)),
      ...termsOf(limit, at < given.length ? alertAt : []),
    }));
  }
  const fixed = typeof limits === "function" ? [] : prepare(limits);

  return (request, call) => {
    const allowances = typeof limits === "function" ? prepare(limits(request, call)) : fixed;
    const sheds = allowances.some(({ limit }) => limit.shedAt !== undefined);
    const isLow = sheds && readPriority("budget", priority ? priority(request, call) : call?.metadata?.priority) < 0;
    const counters: BudgetCounter[] = [];
    const lines = allowances.map((allowance): Line => {
      const { by, per } = allowance.limit;
      const scope = scopeOf(by, request, call);
      const key = counterKey(allowance.prefix, scope);
      const capacity = isLow ? allowance.lowPriorityCapacity : allowance.capacity;
      let counter: RenamedCounter = capacity === undefined ? { key, per } : { key, per, capacity };
      if (allowance.formerPrefixes.length > 0) {
        counter = { ...counter, formerKeys: allowance.formerPrefixes.map((prefix) => counterKey(prefix, scope)) };
      }
      let index = counters.findIndex((twin) => twin.key === key);
      if (index < 0) index = counters.push(counter) - 1;
      else if (capacity !== undefined && capacity < (counters[index]?.capacity ?? Number.POSITIVE_INFINITY))
        counters[index] = counter;
      return { allowance, scope, capacity, index };
    });
    return { lines, counters, isLow };
  };
}

function termsOf(
  limit: BudgetLimit,
  alertAt: readonly number[],
): Pick<Allowance, "capacity" | "lowPriorityCapacity" | "marks"> {
  const { usd, alertOnly, shedAt } = limit;
  const capacity = alertOnly ? undefined : toNanos(usd);
  const shares = [...new Set(alertOnly ? [...alertAt, 1] : alertAt)].sort((a, b) => a - b);
  return {
    capacity,
    lowPriorityCapacity: shedAt === undefined ? capacity : toNanos(usd * shedAt),
    marks: shares.map((share) => ({ share, amount: Math.max(1, toNanos(usd * share)) })),
  };
}
