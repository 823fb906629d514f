import { conversation } from "@llayer/context";
import { compose } from "@llayer/core";
import { stack } from "@llayer/stack";
import type { World } from "@llayer/testing";
import type { Built } from "./random-stack.js";
import type { Settings } from "./settings.js";
import { sharedStores } from "./stores.js";

/** `stack`, inside the layers that it does not build, in the order that the manual gives. */
export function configured(world: World, settings: Settings): Built {
  const { providers, providerRateLimit, providerConcurrency, hasObservers, toolLoop, structured } = settings;
  const { guardrails, pii, cache, semanticCache, logging, hedge, canned, retry, circuitBreaker, timeout } = settings;
  const { fitContext, budget, cost, rateLimit, concurrency } = settings;
  const stores = settings.isShared ? sharedStores(world) : undefined;
  const inner = stack({
    targets: providers.map((complete, index) =>
      index === 0 ? { complete, rateLimit: providerRateLimit, concurrency: providerConcurrency } : { complete },
    ),
    strategy: settings.router === "balance" ? "balance" : "fallback",
    ...{ guardrails, pii, cache, semanticCache, logging, hedge, canned, retry, circuitBreaker, timeout },
    ...{ fitContext, budget, cost, rateLimit, concurrency },
    ...(stores && { name: "app", stores }),
    ...(hasObservers && { metrics: true, killSwitch: true, audit: { write: world.logger.info } }),
    defaults: settings.defaults || undefined,
    conversation: !toolLoop && settings.conversation,
  });
  const store = stores && { name: "app", store: stores.conversations };
  const own = toolLoop && settings.conversation && conversation({ ...settings.conversation, ...store });
  const around = [structured, own, toolLoop].filter((layer) => layer !== false);
  return { complete: compose(...around)(inner), conversation: own || inner.conversation, budget: inner.budget };
}
