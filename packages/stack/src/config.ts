import type { CacheOptions, SemanticCacheOptions } from "@llayer/cache";
import type { CircuitBreakerOptions } from "@llayer/circuit-breaker";
import type { ConversationOptions, FitContextOptions } from "@llayer/context";
import type {
  BreakerStore,
  BudgetStore,
  CacheStore,
  Call,
  ChatRequest,
  Complete,
  Completion,
  ConversationStore,
  FlagStore,
  Layer,
  LimitStore,
  RequestDefaults,
  SlotStore,
} from "@llayer/core";
import type { BudgetOptions, CostOptions } from "@llayer/cost";
import type { AuditOptions, LoggingOptions, MetricsOptions, TracingOptions } from "@llayer/observability";
import type { PiiOptions } from "@llayer/pii";
import type { ConcurrencyOptions, RateLimitOptions } from "@llayer/rate-limit";
import type { RetryOptions } from "@llayer/retry";
import type { BalanceOptions, FallbackOptions, HedgeOptions, KillSwitchOptions, ResumeOptions } from "@llayer/router";
import type { TimeoutOptions } from "@llayer/timeout";
import type { ConnectionOptions, ProviderName } from "./adapters.js";
import type { GuardrailsConfig } from "./guards.js";

/** The layers that stand on each target. A target's own options are merged over the stack's. */
export interface AttemptConfig {
  /** Default: on. A target with a spare obeys wait hints of up to 2 seconds only. */
  readonly retry?: RetryOptions | boolean;
  /** Default: on. */
  readonly circuitBreaker?: CircuitBreakerOptions | boolean;
  /** Default: on, with 30 minutes in all and 5 minutes without output. */
  readonly timeout?: TimeoutOptions | boolean;
  /** Default: off. */
  readonly fitContext?: FitContextOptions | boolean;
}

interface TargetOptions extends AttemptConfig {
  /** Replaces the request's model. Default: the request's own. */
  readonly model?: string;
  /** What notes and errors call it. Default: its model. */
  readonly name?: string;
  /** For `balance`: its share of calls. At 0 it is a standby. Default: 1. */
  readonly weight?: number;
  /** For `balance` by price: US dollars for a million input and a million output tokens. Default: the model's price. */
  readonly price?: number;
  /** Tokens, for `fitContext`. Default: the model's published window. */
  readonly contextWindow?: number;
  /** The only models that it may be asked for. Default: `guardrails.allowedModels`, or any. */
  readonly allowedModels?: readonly string[];
  /** The provider's own limits, counted for each attempt. Default: off. */
  readonly rateLimit?: RateLimitOptions | false;
  /** The most attempts at once on this target. Default: off. */
  readonly concurrency?: ConcurrencyOptions | false;
}

export interface ProviderTarget extends TargetOptions, ConnectionOptions {
  readonly provider: ProviderName;
  readonly complete?: undefined;
}

export interface FunctionTarget extends TargetOptions {
  /** A function of your own. */
  readonly complete: Complete;
  readonly provider?: undefined;
}

/** Somewhere to send a call: "provider/model", a provider with its options, or a function of your own. */
export type StackTarget = string | ProviderTarget | FunctionTarget;

/** What `redisStores` gives, or some of it. A layer without a store keeps its state in memory. */
export interface StackStores {
  readonly cache?: CacheStore;
  readonly limits?: LimitStore & SlotStore;
  readonly budgets?: BudgetStore;
  readonly breakers?: BreakerStore;
  readonly flags?: FlagStore;
  readonly conversations?: ConversationStore;
}

type Answer = string | Completion;

/** Each layer takes its own options, `true` for its defaults where it needs none, or `false` to be left out. */
export interface StackConfig extends AttemptConfig {
  /** Where calls go, the first choice first. Beside `models`, they serve requests that name no model. */
  readonly targets?: StackTarget | readonly StackTarget[];
  /** Public model names, each with its targets. `request.model` chooses, and any other name is "not-found". */
  readonly models?: Readonly<Record<string, StackTarget | readonly StackTarget[]>>;
  /** How a target is chosen. Default: "fallback", or "balance" where `balance` is given. */
  readonly strategy?: "fallback" | "balance";
  /** Which errors are worth another target, under either strategy. Default: by the error's kind. */
  readonly fallback?: FallbackOptions;
  /** Default: by weight. */
  readonly balance?: BalanceOptions;
  /** The answer when every target has failed. Default: none, so the call fails. */
  readonly canned?: string | ((request: ChatRequest, call: Call | undefined) => Answer | Promise<Answer>) | false;
  /** Fills in what a request leaves out. Default: nothing. */
  readonly defaults?: RequestDefaults;
  /** Layers of your own, outermost first, above all the others. Default: none. */
  readonly layers?: readonly Layer[];
  /** All stacks with this name in the same `stores` share their state. Required with `stores`. */
  readonly name?: string;
  /** Default: this process's memory. */
  readonly stores?: StackStores;
  /** With `text`, personal data is masked unless you give `redact`. Default: off. */
  readonly logging?: LoggingOptions | boolean;
  /** Default: off. */
  readonly tracing?: TracingOptions | boolean;
  /** Default: off. */
  readonly metrics?: MetricsOptions | boolean;
  /** Default: off. */
  readonly audit?: AuditOptions | false;
  /** Default: off. */
  readonly killSwitch?: KillSwitchOptions | boolean;
  /** Limits on callers, counted once for each call. Default: off. */
  readonly rateLimit?: RateLimitOptions | false;
  /** The most calls at once. Default: off. */
  readonly concurrency?: ConcurrencyOptions | false;
  /** Default: off. */
  readonly conversation?: ConversationOptions | boolean;
  /** Default: off. */
  readonly guardrails?: GuardrailsConfig | false;
  /** Default: off. */
  readonly pii?: PiiOptions | boolean;
  /** Default: off. */
  readonly cache?: CacheOptions | boolean;
  /** Default: off. */
  readonly semanticCache?: SemanticCacheOptions | false;
  /** Default: off. */
  readonly hedge?: HedgeOptions | false;
  /** Asks for the rest of a stream that breaks after some of its text. Default: off. */
  readonly resume?: ResumeOptions | boolean;
  /** Default: on. */
  readonly cost?: CostOptions | boolean;
  /** One budget over all targets and models. It takes the place of `cost`, and uses its options too. Default: off. */
  readonly budget?: BudgetOptions | false;
}
