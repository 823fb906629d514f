import type { CacheOptions, SemanticCacheOptions } from "@llayer/cache";
import type { CircuitBreakerOptions } from "@llayer/circuit-breaker";
import type { ConversationOptions, FitContextOptions } from "@llayer/context";
import type { RequestDefaults, Tool } from "@llayer/core";
import type { BudgetLimit, BudgetOptions, CostOptions, FullPrice } from "@llayer/cost";
import type { PiiOptions } from "@llayer/pii";
import type { ConcurrencyOptions, Limit, RateLimitOptions } from "@llayer/rate-limit";
import type { RetryBudgetOptions, RetryOptions } from "@llayer/retry";
import type { BalanceOptions, FallbackOptions, HedgeOptions, KillSwitchOptions, ResumeOptions } from "@llayer/router";
import type { TimeoutOptions } from "@llayer/timeout";
import { z } from "zod";
import * as is from "./values.js";

const shared = { name: is.text, store: is.opaque };
const sharedCounters = { ...shared, maxKeys: is.count, whenStoreFails: is.storePolicy };
const timeLimit = is.orFunction(is.milliseconds);

export const attemptFields = {
  retry: is.layer<RetryOptions>({
    attempts: is.count,
    baseMs: is.milliseconds,
    maxMs: is.milliseconds,
    maxRetryAfterMs: is.milliseconds,
    retryBudget: is.layer<RetryBudgetOptions>({ ratio: is.amount, minRetries: is.countOrZero, windowMs: is.amount }),
    shouldRetry: is.callback,
  }),
  circuitBreaker: is.layer<CircuitBreakerOptions>({
    failures: z.union([is.count, is.off]),
    failureRate: z.union([is.share, is.off]),
    minCalls: is.count,
    windowMs: is.milliseconds,
    cooldownMs: is.milliseconds,
    maxCooldownMs: is.milliseconds,
    probeMs: is.milliseconds,
    ...sharedCounters,
  }),
  timeout: is.layer<TimeoutOptions>({ totalMs: timeLimit, firstTokenMs: timeLimit, idleMs: timeLimit }),
  fitContext: is.layer<FitContextOptions>({
    contextWindow: is.orFunction(is.count),
    answerTokens: is.countOrZero,
    trimAt: is.share,
    summarize: is.callback,
  }),
};

const limit = is.options<Limit>(
  { requests: is.amount, tokens: is.amount, per: is.period, by: is.by, name: is.text },
  "per",
);
const queue = { maxWaitMs: is.milliseconds, maxQueue: is.countOrZero };

export const limitFields = {
  rateLimit: is.layer<RateLimitOptions>(
    {
      limits: is.orFunction(z.array(limit)),
      estimate: is.callback,
      chargeUnseen: is.flag,
      strict: is.flag,
      ...queue,
      ...sharedCounters,
    },
    "limits",
  ),
  concurrency: is.layer<ConcurrencyOptions>(
    {
      max: is.orFunction(is.count),
      by: is.by,
      priority: is.callback,
      leaseMs: is.milliseconds,
      ...queue,
      ...sharedCounters,
    },
    "max",
  ),
};

const price = is.options<FullPrice>(
  {
    input: is.amount,
    output: is.amount,
    cacheRead: is.amount,
    cacheWrite: is.amount,
    cacheWrite1h: is.amount,
    webSearch: is.amount,
    fileSearch: is.amount,
    serviceTiers: z.record(z.string(), is.amount),
  },
  "input",
  "output",
);
const costFields = { prices: z.record(z.string(), price), onCost: is.callback, maxKeys: is.count };
const spend = { usd: is.amount, per: is.period, by: is.by };
const budgetLimit = is.options<BudgetLimit>(
  { ...spend, name: is.text, alertOnly: is.flag, shedAt: is.share },
  "usd",
  "per",
);

export const moneyFields = {
  cost: is.layer<CostOptions>(costFields),
  budget: is.layer<BudgetOptions>(
    {
      limits: is.orFunction(z.array(budgetLimit)),
      defaultPrice: price,
      defaultMaxTokens: is.count,
      lowerMaxTokens: is.flag,
      maxWaitMs: is.milliseconds,
      estimate: is.callback,
      mediaTokens: is.options<NonNullable<BudgetOptions["mediaTokens"]>>({ image: is.amount, file: is.amount }),
      chargeUnseen: is.flag,
      alertAt: z.array(is.share),
      costlyCallUsd: is.amount,
      spike: is.options<typeof spend>(spend, "usd", "per"),
      onAlert: is.callback,
      priority: is.callback,
      leaseMs: is.milliseconds,
      ...costFields,
      ...sharedCounters,
    },
    "limits",
  ),
};

const cacheSize = { ttlMs: is.amount, maxEntries: is.count, maxBytes: is.count };

export const dataFields = {
  conversation: is.layer<ConversationOptions>({
    by: is.by,
    ttlMs: is.amount,
    maxTurns: is.count,
    maxTokens: is.count,
    summarize: is.callback,
    perUser: is.flag,
    keepToolResults: is.flag,
    ...shared,
  }),
  pii: is.layer<PiiOptions>({
    types: is.texts,
    mode: z.enum(["placeholder", "mask", "hash", "block"]),
    hashKey: is.text,
    output: is.flag,
    rememberBy: is.by,
    rememberMs: is.count,
    allow: z.array(z.union([is.text, is.pattern])),
    patterns: z.record(z.string(), is.pattern),
    maxPatternLength: is.count,
    phoneCountries: is.texts,
    publicIpsOnly: is.flag,
    detectors: z.array(is.callback),
  }),
  cache: is.layer<CacheOptions>({
    ...cacheSize,
    staleMs: is.amount,
    key: is.callback,
    storeTimeoutMs: is.milliseconds,
    ...shared,
  }),
  semanticCache: is.layer<SemanticCacheOptions>(
    {
      embed: is.callback,
      threshold: is.share,
      ...cacheSize,
      embedTimeoutMs: is.milliseconds,
      indexTimeoutMs: is.milliseconds,
      name: is.text,
      index: is.opaque,
    },
    "embed",
  ),
};

export const routingFields = {
  strategy: z.enum(["fallback", "balance"]),
  fallback: is.options<FallbackOptions>({ shouldFallBack: is.callback }),
  balance: is.options<BalanceOptions>({
    by: z.enum(["weight", "latency", "price"]),
    stickTo: is.by,
    price: is.callback,
    shouldFallBack: is.callback,
  }),
  canned: z.union([is.text, is.callback, is.off]),
  hedge: is.layer<HedgeOptions>({ afterMs: timeLimit, ratio: is.share, burst: is.amount }, "afterMs"),
  resume: is.layer<ResumeOptions>({ attempts: is.count, when: is.callback }),
  killSwitch: is.layer<KillSwitchOptions>({
    env: is.text,
    when: is.callback,
    feature: z.union([is.text, is.texts]),
    cacheMs: is.milliseconds,
    whenStoreFails: z.enum(["allow", "refuse"]),
    ...shared,
  }),
};

const tool = is.options<Omit<Tool, "native">>(
  {
    name: is.text,
    description: z.string(),
    parameters: is.opaque,
    strict: z.boolean(),
    cache: z.union([z.literal(true), z.strictObject({ ttlMs: z.number().positive() })]),
  },
  "name",
  "parameters",
);

export const requestDefaults = is.options<RequestDefaults>({
  model: is.text,
  maxTokens: is.count,
  temperature: is.amount,
  topP: is.share,
  stop: is.texts,
  seed: z.int(),
  tools: z.array(tool),
  toolChoice: z.union([z.enum(["auto", "none", "required"]), z.strictObject({ name: is.text })]),
  responseFormat: is.options({ type: z.literal("json"), schema: is.opaque, name: is.text }, "type"),
  reasoning: is.options({ effort: is.text, maxTokens: is.countOrZero }),
  providerOptions: z.record(z.string(), is.opaque),
});
