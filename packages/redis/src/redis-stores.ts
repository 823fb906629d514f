import type {
  BreakerStore,
  BudgetStore,
  CacheStore,
  ConversationStore,
  FactStore,
  FeedbackStore,
  FlagStore,
  LimitStore,
  SlotStore,
} from "@llayer/core";
import { accepts, checkOptions, type Rule } from "@llayer/core/kit";
import type { Cluster, Redis } from "ioredis";
import { keyNamer } from "./keys.js";
import { runner } from "./runner.js";
import { breakerStore } from "./stores/breakers.js";
import { budgetStore } from "./stores/budgets.js";
import { cacheStore } from "./stores/cache.js";
import { conversationStore } from "./stores/conversations.js";
import { factStore } from "./stores/facts.js";
import { feedbackStore } from "./stores/feedback.js";
import { flagStore } from "./stores/flags.js";
import { limitStore } from "./stores/limits.js";
import { slotStore } from "./stores/slots.js";

export interface RedisStoresOptions {
  /** Begins every key, to keep applications apart. No braces, which would choose the cluster slot. Default: "llayer". */
  readonly prefix?: string;
  /** Milliseconds that an operation waits for Redis. Time with the event loop blocked hardly counts. Default: 1,000. */
  readonly timeoutMs?: number;
}

export interface RedisStores {
  /** For `cache`. */
  readonly cache: CacheStore;
  /** For `rateLimit` and `concurrency`. */
  readonly limits: LimitStore & SlotStore;
  /** For `circuitBreaker`. */
  readonly breakers: BreakerStore;
  /** For `killSwitch`, and for the `registry` of prompts. */
  readonly flags: FlagStore;
  /** For `budget`. */
  readonly budgets: BudgetStore;
  /** For `conversation`, and for the pending approvals of `toolLoop`. */
  readonly conversations: ConversationStore;
}

/** What `redisStores` gives. A type of its own, so that a `RedisStores` written by hand needs none of these. */
export interface AllRedisStores extends RedisStores {
  /** For `feedback` on prompts. */
  readonly feedback: FeedbackStore;
  /** For `longTermMemory`. */
  readonly facts: FactStore;
}

const prefixRule: Rule = {
  expected: "a non-empty string with no { or }",
  test: (value) => typeof value === "string" && /^[^{}]+$/.test(value),
};

/**
 * Every store, on one ioredis client. The client stays yours to configure and to close.
 *
 * @example
 * const stores = redisStores(new Redis(), { prefix: "shop" });
 * const limited = rateLimit({ limits: [{ requests: 100, per: "minute" }], name: "chat", store: stores.limits });
 */
export function redisStores(client: Redis | Cluster, options: RedisStoresOptions = {}): AllRedisStores {
  if (typeof client?.evalsha !== "function" || typeof client.status !== "string") {
    throw new TypeError("redisStores: the first argument must be an ioredis client: new Redis() or new Cluster().");
  }
  checkOptions("redisStores", options, { prefix: prefixRule, timeoutMs: accepts.duration(10) });
  const run = runner(client, options.timeoutMs ?? 1_000);
  const keyOf = keyNamer(options.prefix ?? "llayer");
  return {
    cache: cacheStore(run, keyOf),
    limits: { ...limitStore(run, keyOf), ...slotStore(run, keyOf) },
    breakers: breakerStore(run, keyOf),
    facts: factStore(run, keyOf),
    flags: flagStore(run, keyOf),
    feedback: feedbackStore(run, keyOf),
    budgets: budgetStore(run, keyOf),
    conversations: conversationStore(run, keyOf),
  };
}
