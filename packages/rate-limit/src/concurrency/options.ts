import type { By, Call, ChatRequest, SlotStore, StoreFailurePolicy } from "@llayer/core";
import { accepts, checkOptions, requireName, storeWith } from "@llayer/core/kit";

export interface ConcurrencyOptions<Req = ChatRequest> {
  /** The most calls running at once for one key. A function may also give 0 (refuse) or `Infinity`. Required. */
  readonly max: number | ((request: Req, call: Call | undefined) => number);
  /** The most calls waiting for one key in this process. 0 refuses at once. Default: 1,000. */
  readonly maxQueue?: number;
  /** Milliseconds in the queue after which a call is refused. Default: no limit. */
  readonly maxWaitMs?: number;
  /** Gives each value its own slots and queue. Calls without a value share one set. Default: one set for all. */
  readonly by?: By<Req>;
  /** Higher leaves the queue sooner: "low" is -1, "normal" 0 and "high" 1. Default: `metadata.priority`, or "normal". */
  readonly priority?: (request: Req, call: Call | undefined) => "low" | "normal" | "high" | number | undefined;
  /** All who use this name in one store share the slots. Required with `store`. */
  readonly name?: string;
  /** Shares the slots between processes. Default: they belong to this layer value. */
  readonly store?: SlotStore;
  /** Milliseconds for which a shared slot outlives a killed process, at most. Default: 30,000. */
  readonly leaseMs?: number;
  /** The most keys with calls running or waiting in this process. A further key is refused. Default: 100,000. */
  readonly maxKeys?: number;
  /** While the store fails: "allow" every call, "refuse" them, or apply `max` to this process. Default: "local". */
  readonly whenStoreFails?: StoreFailurePolicy;
}

export const defaultMaxKeys = 100_000;

export function checkConcurrencyOptions<Req>(options: ConcurrencyOptions<Req>): void {
  checkOptions("concurrency", options, {
    max: accepts.required(accepts.either(accepts.integer(1), accepts.function)),
    maxQueue: accepts.integer(0),
    maxWaitMs: accepts.duration(),
    by: accepts.either(accepts.text, accepts.function),
    priority: accepts.function,
    name: accepts.text,
    store: storeWith("acquireSlot", "renewSlot", "releaseSlot"),
    leaseMs: accepts.duration(30),
    maxKeys: accepts.integer(1),
    whenStoreFails: accepts.oneOf("allow", "refuse", "local"),
  });
  requireName("concurrency", options);
}

/** What a `max` function gave, as a number that survives JSON. */
export function readMax(value: unknown): number {
  if (value === Number.POSITIVE_INFINITY) return Number.MAX_SAFE_INTEGER;
  if (typeof value === "number" && Number.isSafeInteger(value) && value >= 0) return value;
  const got = typeof value === "number" ? value : typeof value;
  throw new TypeError(`concurrency: "max" must give a whole number of at least 0, or Infinity, but gave ${got}.`);
}
