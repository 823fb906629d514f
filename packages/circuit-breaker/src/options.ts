import type { BreakerRules, BreakerStore, StoreFailurePolicy } from "@llayer/core";
import { accepts, checkOptions, type Rule, requireName, storeWith } from "@llayer/core/kit";

export interface CircuitBreakerOptions {
  /** Failures in a row, in the order that the calls began, that open a circuit. `false` turns this off. Default: 10. */
  readonly failures?: number | false;
  /** The share of the window's calls, up to 1, whose failure opens a circuit. `false` turns this off. Default: 0.5. */
  readonly failureRate?: number | false;
  /** The fewest calls in the window for `failureRate` to apply. Default: 40. */
  readonly minCalls?: number;
  /** Milliseconds that `failureRate` looks back. The window moves in steps of half this. Default: 60,000. */
  readonly windowMs?: number;
  /** Milliseconds that a circuit first stays open. It doubles with each failed probe. Default: 10,000. */
  readonly cooldownMs?: number;
  /** Milliseconds that neither the doubling nor a wait hint exceeds. Default: 300,000, or `cooldownMs` if longer. */
  readonly maxCooldownMs?: number;
  /** Milliseconds after which a probe that has not ended gives way to another. Default: 30,000. */
  readonly probeMs?: number;
  /** The most circuits to keep. Healthy ones make room; if none is, a call that needs a new one is refused. Default: 1,000. */
  readonly maxKeys?: number;
  /** All who use this name in `store` share a circuit for each provider and model. Default: none. */
  readonly name?: string;
  /** Where circuits are shared. Needs `name`. Default: this layer's own memory. */
  readonly store?: BreakerStore;
  /** While `store` fails: use this process's own circuits, let calls through, or refuse them. Default: "local". */
  readonly whenStoreFails?: StoreFailurePolicy;
}

const share: Rule = {
  expected: "a number above 0 and at most 1",
  test: (value) => typeof value === "number" && value > 0 && value <= 1,
};

/** Checks the options, and fills in the defaults. */
export function rulesOf(options: CircuitBreakerOptions): BreakerRules {
  checkOptions("circuitBreaker", options, {
    failures: accepts.either(accepts.integer(1), accepts.oneOf(false)),
    failureRate: accepts.either(share, accepts.oneOf(false)),
    minCalls: accepts.integer(1),
    windowMs: accepts.duration(1),
    cooldownMs: accepts.duration(1),
    maxCooldownMs: accepts.duration(options?.cooldownMs ?? 1),
    probeMs: accepts.duration(1),
    maxKeys: accepts.integer(1),
    name: accepts.text,
    store: storeWith("admit", "report", "circuits"),
    whenStoreFails: accepts.oneOf("local", "allow", "refuse"),
  });
  requireName("circuitBreaker", options);
  const { failures = 10, failureRate = 0.5, minCalls = 40, windowMs = 60_000, cooldownMs = 10_000 } = options;
  const { maxCooldownMs = Math.max(300_000, cooldownMs), probeMs = 30_000, maxKeys = 1_000 } = options;
  if (!failures && !failureRate) {
    throw new TypeError('circuitBreaker: with "failures" and "failureRate" both false it never opens. Set one.');
  }
  return {
    failures: failures || 0,
    failureRate: failureRate || 0,
    minCalls,
    windowMs,
    cooldownMs,
    maxCooldownMs,
    probeMs,
    maxKeys,
  };
}
