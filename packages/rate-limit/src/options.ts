import type { By, Call, ChatRequest, LimitStore, Period, StoreFailurePolicy } from "@llayer/core";
import { accepts, checkOptions, requireName, storeWith } from "@llayer/core/kit";

/** A number of requests, or of tokens, that no stretch of one period may exceed. */
export type Limit<Req = ChatRequest> = {
  /** The length of the sliding window. A month is 30 days. */
  readonly per: Period;
  /** Whose allowance a call uses: a `metadata` key, "model" or a function. Default: one for everyone. */
  readonly by?: By<Req>;
  /** Names its counters in a store, so that editing a `by` function keeps them. Default: known by its unit, `per` and `by`. */
  readonly name?: string;
} & (
  | { /** Calls in a period. */ readonly requests: number; readonly tokens?: undefined }
  | { /** Input and output tokens in a period. */ readonly tokens: number; readonly requests?: undefined }
);

export interface RateLimitOptions<Req = ChatRequest> {
  /** A call is counted against all of these or none. A function gives each call its own, as for plans. */
  readonly limits: readonly Limit<Req>[] | ((request: Req, call: Call | undefined) => readonly Limit<Req>[]);
  /** Milliseconds that a call may wait for room. Default: 0, which refuses at once. */
  readonly maxWaitMs?: number;
  /** The most calls that may wait on one counter in this process. Default: 1,000. */
  readonly maxQueue?: number;
  /** A chat request's input tokens, or all the tokens of any other request. Default: `estimateTokens`, for chats only. */
  readonly estimate?: (request: Req) => number | Promise<number>;
  /**
   * The tokens of an attempt that ends before its usage comes. True: its whole output limit. False: only what was seen.
   * Default: what the provider may have counted, judged by the model and the time.
   */
  readonly chargeUnseen?: boolean;
  /**
   * A token limit reserves for every attempt beneath it, such as a retry or a tool loop's step, and refuses a chat
   * without `maxTokens`. Default: false, which reserves for one attempt and guesses a missing `maxTokens`.
   */
  readonly strict?: boolean;
  /** The most live counters in this layer's own memory. At that size a new key is refused. Default: 100,000. */
  readonly maxKeys?: number;
  /** All who use this name in the same store share their counters. Required with `store`. */
  readonly name?: string;
  /** Where the counters live. Default: this layer's own memory. */
  readonly store?: LimitStore;
  /** What to do while the store is failing. Default: "local", which counts in this process alone. */
  readonly whenStoreFails?: StoreFailurePolicy;
}

export const periodMs: Readonly<Record<Period, number>> = {
  second: 1_000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
  month: 2_592_000_000,
};

/** A counter's key begins with its unit. */
export function countsTokens(charge: { readonly key: string }): boolean {
  return charge.key.startsWith("tokens:");
}

const limitRules = {
  requests: accepts.integer(0),
  tokens: accepts.integer(0),
  per: accepts.required(accepts.oneOf(...Object.keys(periodMs))),
  by: accepts.either(accepts.text, accepts.function),
  name: accepts.text,
};

export function checkLimits<Req>(limits: readonly Limit<Req>[]): readonly Limit<Req>[] {
  if (!Array.isArray(limits)) throw new TypeError('rateLimit: the "limits" function must return a list of limits.');
  for (const limit of limits) {
    checkOptions("rateLimit's limits", limit, limitRules);
    if ((limit.requests === undefined) !== (limit.tokens === undefined)) continue;
    throw new TypeError('rateLimit: each of "limits" must have either "requests" or "tokens". For both, list two.');
  }
  return limits;
}

export function checkRateLimitOptions<Req>(options: RateLimitOptions<Req>): void {
  checkOptions("rateLimit", options, {
    limits: accepts.required(accepts.either(accepts.list(accepts.object, 1), accepts.function)),
    maxWaitMs: accepts.duration(),
    maxQueue: accepts.integer(0),
    estimate: accepts.function,
    chargeUnseen: accepts.boolean,
    strict: accepts.boolean,
    maxKeys: accepts.integer(1),
    name: accepts.text,
    store: storeWith("reserveLimits", "settleLimits"),
    whenStoreFails: accepts.oneOf("allow", "refuse", "local"),
  });
  requireName("rateLimit", options);
}
