import type { BudgetStore, By, Call, ChatRequest, Period, StoreFailurePolicy } from "@llayer/core";
import { accepts, checkOptions, type Rule, requireName, storeWith } from "@llayer/core/kit";
import type { CostOptions } from "../cost.js";
import type { FullPrice } from "../prices.js";
import type { MediaTokens } from "./bounds.js";
import { mostUsd } from "./money.js";

export interface BudgetLimit {
  /** US dollars in one period, at most 9,000,000. */
  readonly usd: number;
  /** A calendar period, in UTC. */
  readonly per: Period;
  /** Whose allowance a call uses: a `metadata` key, "model" or a function. Default: one for everyone. */
  readonly by?: By;
  /** Names its counters in a store, so that editing a `by` function keeps them. Default: known by `per` and `by`. */
  readonly name?: string;
  /** Never refuse, and alert at 100% too. Default: false. */
  readonly alertOnly?: boolean;
  /** The share of `usd`, from 0 to 1, past which low-priority calls are refused. Default: none. */
  readonly shedAt?: number;
}

export type BudgetAlert =
  | {
      /** "threshold": spend reached a share of a limit. "spike": it reached `spike`. */
      readonly reason: "threshold" | "spike";
      readonly share: number;
      readonly limitUsd: number;
      readonly spentUsd: number;
      readonly per: Period;
      /** The value that `by` picked. */
      readonly scope?: string;
    }
  | {
      readonly reason: "costly-call";
      readonly usd: number;
      readonly model: string;
      readonly metadata: NonNullable<Call["metadata"]>;
    };

export interface BudgetOptions extends Pick<CostOptions, "prices" | "onCost"> {
  /** A call reserves in all of these or none. A function gives each call its own, as for plans. Required. */
  readonly limits: readonly BudgetLimit[] | ((request: ChatRequest, call: Call | undefined) => readonly BudgetLimit[]);
  /** US dollars a million tokens, for a model whose price is unknown. Default: none, so its calls are refused. */
  readonly defaultPrice?: FullPrice;
  /** The output limit of a request without `maxTokens`, on top of `reasoning.maxTokens`. Default: the model's own. */
  readonly defaultMaxTokens?: number;
  /** Lowers a `maxTokens` that costs more than is left, in place of refusing the call. Default: false. */
  readonly lowerMaxTokens?: boolean;
  /** Milliseconds that a call may wait for money that running calls have reserved. Default: only for long replies' money. */
  readonly maxWaitMs?: number;
  /** A request's input tokens, which must not be too few. Default: its UTF-8 bytes, overhead and `mediaTokens`. */
  readonly estimate?: (request: ChatRequest) => number | Promise<number>;
  /** Input tokens reserved for each image and file. Default: 6,000 and 100,000. */
  readonly mediaTokens?: MediaTokens;
  /**
   * What an attempt costs that ends before its usage comes. True: its whole reservation. False: only what was seen.
   * Default: what the provider may have billed, judged by the model and the time.
   */
  readonly chargeUnseen?: boolean;
  /** Shares of each limit, above 0 and up to 1, at which to alert. Default: 0.5, 0.75 and 0.9. */
  readonly alertAt?: readonly number[];
  /** Alerts for an attempt that costs at least this many US dollars. Default: none. */
  readonly costlyCallUsd?: number;
  /** Alerts once in each short period in which spend reaches this. Default: none. */
  readonly spike?: Pick<BudgetLimit, "usd" | "per" | "by">;
  /** Hears each alert, in one process only. Its errors are ignored. Default: none. */
  readonly onAlert?: (alert: BudgetAlert) => unknown;
  /** "low", or a number below 0, is shed first. Default: `metadata.priority`, or "normal". */
  readonly priority?: (request: ChatRequest, call: Call | undefined) => "low" | "normal" | "high" | number | undefined;
  /** The most live counters in this layer's own memory. At that size a new key is refused. Default: 100,000. */
  readonly maxKeys?: number;
  /** All who use this name in the same store share their counters. Required with `store`. */
  readonly name?: string;
  /** Where the counters live. Default: this layer's own memory. */
  readonly store?: BudgetStore;
  /** Milliseconds for which a reservation in `store` outlives a killed process, at most. Default: 60,000. */
  readonly leaseMs?: number;
  /** While the store fails: "refuse" calls, "allow" them, or apply the limits to this process. Default: "refuse". */
  readonly whenStoreFails?: StoreFailurePolicy;
}

const spendRules = {
  usd: accepts.required(accepts.number(0, mostUsd)),
  per: accepts.required(accepts.oneOf("second", "minute", "hour", "day", "month")),
  by: accepts.either(accepts.text, accepts.function),
};
const limitRules = { ...spendRules, name: accepts.text, alertOnly: accepts.boolean, shedAt: accepts.number(0, 1) };
const share: Rule = {
  expected: "a share above 0 and up to 1, such as 0.8",
  test: (value) => typeof value === "number" && value > 0 && value <= 1,
};

export function checkLimits(limits: readonly BudgetLimit[]): readonly BudgetLimit[] {
  if (!Array.isArray(limits)) throw new TypeError('budget: the "limits" function must return a list of limits.');
  for (const limit of limits) checkOptions("budget's limits", limit, limitRules);
  return limits;
}

export function checkBudgetOptions(options: BudgetOptions): void {
  checkOptions("budget", options, {
    limits: accepts.required(accepts.either(accepts.list(accepts.object, 1), accepts.function)),
    prices: accepts.object,
    onCost: accepts.function,
    defaultPrice: accepts.object,
    defaultMaxTokens: accepts.integer(1),
    lowerMaxTokens: accepts.boolean,
    maxWaitMs: accepts.duration(),
    estimate: accepts.function,
    mediaTokens: accepts.object,
    alertAt: accepts.list(share),
    chargeUnseen: accepts.boolean,
    costlyCallUsd: accepts.number(0),
    spike: accepts.object,
    onAlert: accepts.function,
    priority: accepts.function,
    maxKeys: accepts.integer(1),
    name: accepts.text,
    store: storeWith("reserveBudget", "renewBudget", "settleBudget", "readBudget"),
    leaseMs: accepts.duration(30),
    whenStoreFails: accepts.oneOf("allow", "refuse", "local"),
  });
  requireName("budget", options);
  if (options.spike) checkOptions("budget's spike", options.spike, spendRules);
  checkOptions("budget's mediaTokens", options.mediaTokens ?? {}, {
    image: accepts.integer(0),
    file: accepts.integer(0),
  });
}
