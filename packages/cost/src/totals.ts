import type { Call } from "@llayer/core";
import { scopeOf } from "@llayer/core/kit";
import type { Charge } from "./charge.js";
import { maxNameLength } from "./model-names.js";

export interface CostTotal {
  /** US dollars, of the attempts whose price is known. */
  readonly usd: number;
  readonly attempts: number;
  /** Attempts whose price is unknown, and so is missing from `usd`. */
  readonly unpriced: number;
  /** Attempts whose usage was estimated. */
  readonly estimated: number;
  readonly inputTokens: number;
  readonly outputTokens: number;
}

/** Each breakdown adds up to the whole: "(none)" holds calls with no such key, and "(other)" keys past `maxKeys`. */
export interface CostTotals extends CostTotal {
  readonly byModel: Readonly<Record<string, CostTotal>>;
  readonly byUser: Readonly<Record<string, CostTotal>>;
  readonly byFeature: Readonly<Record<string, CostTotal>>;
}

type Tally = { -readonly [Field in keyof CostTotal]: number };

interface Ledger {
  record(charge: Charge, call: Call | undefined): void;
  totals(): CostTotals;
}

export function ledger(maxKeys: number): Ledger {
  const whole = emptyTally();
  const models = new Map<string, Tally>();
  const users = new Map<string, Tally>();
  const features = new Map<string, Tally>();

  function tallyOf(tallies: Map<string, Tally>, wanted = "(none)"): Tally {
    const fits = tallies.has(wanted) || (tallies.size < maxKeys && wanted.length <= maxNameLength);
    const key = fits || wanted === "(none)" ? wanted : "(other)";
    const tally = tallies.get(key) ?? emptyTally();
    tallies.set(key, tally);
    return tally;
  }

  return {
    record(charge, call) {
      add(whole, charge);
      add(tallyOf(models, charge.model), charge);
      add(tallyOf(users, scopeOf("user", undefined, call)), charge);
      add(tallyOf(features, scopeOf("feature", undefined, call)), charge);
    },
    totals: () => ({ ...whole, byModel: copyOf(models), byUser: copyOf(users), byFeature: copyOf(features) }),
  };
}

function emptyTally(): Tally {
  return { usd: 0, attempts: 0, unpriced: 0, estimated: 0, inputTokens: 0, outputTokens: 0 };
}

function add(tally: Tally, { usd, usage, estimated }: Charge): void {
  tally.attempts++;
  if (usd === undefined) tally.unpriced++;
  else tally.usd += usd;
  if (estimated) tally.estimated++;
  tally.inputTokens += usage.inputTokens;
  tally.outputTokens += usage.outputTokens;
}

function copyOf(tallies: ReadonlyMap<string, Tally>): Record<string, CostTotal> {
  return Object.fromEntries(Array.from(tallies, ([key, tally]) => [key, { ...tally }]));
}
