import { type CacheLayer, cache, type SemanticCacheLayer, semanticCache } from "@llayer/cache";
import { type ConversationLayer, conversation } from "@llayer/context";
import { type Complete, defaults } from "@llayer/core";
import { type BudgetLayer, budget, type CostLayer, cost } from "@llayer/cost";
import { type Audit, audit, type Logging, logging, type Metrics, metrics, tracing } from "@llayer/observability";
import { pii } from "@llayer/pii";
import { concurrency, rateLimit } from "@llayer/rate-limit";
import { hedge, type KillSwitch, killSwitch, resume } from "@llayer/router";
import { checkConfig } from "./check-config.js";
import type { StackConfig } from "./config.js";
import { guardLayer } from "./guards.js";
import { invalidateThrough } from "./invalidation.js";
import { makeLayer, withStore } from "./make-layer.js";
import { redactorFor } from "./redactor.js";
import { routes } from "./routes.js";
import { configShape } from "./schema/stack.js";
import { type TargetCircuit, targetBuilder, wrapIn } from "./targets.js";

/** The function to call, with handles for operators. A layer's handle is there when the layer is on. */
export interface Stack extends Complete {
  /** The keys of `models`, or else the first target's model. */
  readonly models: readonly string[];
  /** The circuit of each target that has been called. */
  circuits(): Promise<TargetCircuit[]>;
  readonly logging?: Logging;
  readonly metrics?: Metrics;
  readonly audit?: Audit;
  readonly killSwitch?: KillSwitch;
  readonly conversation?: ConversationLayer;
  readonly cache?: CacheLayer;
  readonly semanticCache?: SemanticCacheLayer;
  /** There with a budget too. */
  readonly cost?: CostLayer;
  readonly budget?: BudgetLayer;
}

/**
 * Builds every layer that `config` asks for, in the right order. Retries, circuit breakers, costs and timeouts are on
 * unless they are `false`.
 *
 * @example
 * const complete = stack({ targets: ["openai/gpt-6-luna", "anthropic/claude-haiku-5-5"], cache: true, pii: true });
 * const { text } = await complete({ messages: [{ role: "user", content: "Hello" }] });
 */
export function stack(config: StackConfig): Stack {
  checkConfig(configShape, config, "stack");
  checkAgreement(config);
  const { name, stores = {} } = config;

  const costOptions = typeof config.cost === "object" ? config.cost : {};
  const prices = { ...costOptions.prices, ...(config.budget ? config.budget.prices : {}) };
  const budgeted = makeLayer("budget", config.budget, (own) =>
    budget(withStore({ ...costOptions, ...own, prices }, name, stores.budgets)),
  );
  const handles = {
    logging: makeLayer("logging", config.logging, (own) =>
      logging(own.text && !own.redact ? { ...own, redact: redactorFor(config.pii) } : own),
    ),
    metrics: makeLayer("metrics", config.metrics, metrics),
    audit: makeLayer("audit", config.audit, audit),
    killSwitch: makeLayer("killSwitch", config.killSwitch, (own) => killSwitch(withStore(own, name, stores.flags))),
    conversation: makeLayer("conversation", config.conversation, (own) =>
      conversation(withStore(own, name, stores.conversations)),
    ),
    cache: makeLayer("cache", config.cache, (own) => cache(withStore(own, name, stores.cache))),
    semanticCache: makeLayer("semanticCache", config.semanticCache, semanticCache),
    cost: budgeted ?? makeLayer("cost", config.cost ?? true, cost),
    budget: budgeted,
  };
  const builder = targetBuilder(config, handles.cost);
  const { complete, models } = routes(config, builder, prices);

  const rewriters = {
    defaults: makeLayer("defaults", config.defaults, defaults),
    guardrails: config.guardrails ? guardLayer(config.guardrails) : undefined,
    pii: makeLayer("pii", config.pii, pii),
  };
  if (handles.cache) invalidateThrough(Object.values(rewriters), handles.cache, handles.semanticCache);

  const outermostFirst = [
    ...(config.layers ?? []),
    rewriters.defaults,
    handles.logging,
    makeLayer("tracing", config.tracing, tracing),
    handles.metrics,
    handles.audit,
    handles.killSwitch,
    makeLayer("rateLimit", config.rateLimit, (own) => rateLimit(withStore(own, name, stores.limits))),
    makeLayer("concurrency", config.concurrency, (own) => concurrency(withStore(own, name, stores.limits))),
    handles.conversation, // above the guards, so that a reply they refuse never enters a history
    rewriters.guardrails,
    rewriters.pii,
    handles.cache,
    handles.semanticCache,
    makeLayer("resume", config.resume, resume),
    makeLayer("hedge", config.hedge, (own) => hedge(own)),
  ];
  return Object.assign(wrapIn(outermostFirst, complete), handles, { models, circuits: builder.circuits });
}

function checkAgreement({ targets, models = {}, name, stores, strategy, balance, defaults }: StackConfig): void {
  const names = Object.keys(models);
  if (targets === undefined && names.length === 0) {
    throw new TypeError('stack: give "targets", such as ["openai/gpt-6-luna"], or at least one name in "models".');
  }
  if (stores && name === undefined) {
    throw new TypeError('stack: "stores" needs "name". All stacks with the same name share their state.');
  }
  if (balance && strategy === "fallback") {
    throw new TypeError('stack: "balance" has no effect while "strategy" is "fallback". Remove one of them.');
  }
  if (defaults?.model !== undefined && names.length > 0 && !names.includes(defaults.model)) {
    throw new TypeError(`stack: "defaults.model" must be a name in "models": ${names.join(", ")}.`);
  }
}
