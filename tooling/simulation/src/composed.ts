import { cache, semanticCache } from "@llayer/cache";
import { circuitBreaker } from "@llayer/circuit-breaker";
import { conversation, fitContext } from "@llayer/context";
import { type Complete, defaults, explain, type Layer } from "@llayer/core";
import { budget, cost } from "@llayer/cost";
import { bannedTerms, guardrails, maxLength, maxMessages, noSecrets, notEmpty, safeHtml } from "@llayer/guardrails";
import { audit, logging, metrics } from "@llayer/observability";
import { pii, redact } from "@llayer/pii";
import { concurrency, rateLimit } from "@llayer/rate-limit";
import { retry } from "@llayer/retry";
import { balance, canned, cascade, fallback, hedge, killSwitch, route } from "@llayer/router";
import type { GuardrailsConfig } from "@llayer/stack";
import type { World } from "@llayer/testing";
import { timeout } from "@llayer/timeout";
import type { Built } from "./random-stack.js";
import type { Settings } from "./settings.js";
import { sharedStores } from "./stores.js";

type Layers = Record<string, Layer | false>;

/** The layers by hand, with up to two of them moved. An order that is refused or warned of gives way to the usual one. */
export function composed(world: World, settings: Settings): Built {
  try {
    const built = assemble(world, settings, (layers) =>
      moved(moved(layers, world, "first move"), world, "second move"),
    );
    if (explain(built.complete).warnings.length === 0)
      return { ...built, isRearranged: settings.providers.length === 1 };
  } catch (error) {
    if (!(error instanceof TypeError && error.message.includes(" is outside "))) throw error;
  }
  return assemble(world, settings, (layers) => layers);
}

function moved(layers: Layers, { pick }: World, label: string): Layers {
  const names = Object.keys(layers);
  // Drawn from all the names, so that turning another layer off leaves the move as it was.
  const name = pick(`${label}: take`, [undefined, ...names]);
  const above = name && layers[name] && pick(`${label}: put above`, [undefined, ...names]);
  if (!name || above === false || above === name) return layers;
  const order = names.filter((other) => other !== name);
  order.splice(above ? order.indexOf(above) : order.length, 0, name);
  return Object.fromEntries(order.map((each) => [each, layers[each] ?? false]));
}

function wrapIn(layers: Layers, complete: Complete): Complete {
  return Object.values(layers).reduceRight((next, layer) => (layer ? layer(next) : next), complete);
}

function assemble(world: World, settings: Settings, arrange: (layers: Layers) => Layers): Built {
  const { providers, hasObservers } = settings;
  const stores = settings.isShared ? sharedStores(world) : {};
  const kept = <Store>(store: Store | undefined, name = "app") => store && { name, store };
  const history = settings.conversation && conversation({ ...settings.conversation, ...kept(stores.conversations) });
  const budgeted = settings.budget && budget({ ...settings.budget, ...kept(stores.budgets) });
  const breaker = settings.circuitBreaker && circuitBreaker({ ...settings.circuitBreaker, ...kept(stores.breakers) });
  const above: Layers = {
    structured: settings.structured,
    logging: settings.logging && logging({ ...settings.logging, redact }),
    metrics: hasObservers && metrics(),
    audit: hasObservers && audit({ write: world.logger.info }),
    killSwitch: hasObservers && killSwitch({ ...kept(stores.flags) }),
    rateLimit: settings.rateLimit && rateLimit({ ...settings.rateLimit, ...kept(stores.limits) }),
    concurrency: settings.concurrency && concurrency({ ...settings.concurrency, ...kept(stores.limits) }),
    conversation: history,
    toolLoop: settings.toolLoop,
    guardrails: settings.guardrails && guardsOf(settings.guardrails),
    pii: settings.pii && pii(settings.pii),
    cache: settings.cache && cache({ ...settings.cache, ...(kept(stores.cache) ?? { maxEntries: 100 }) }),
    semanticCache: settings.semanticCache && semanticCache({ ...settings.semanticCache, maxEntries: 100 }),
    hedge: settings.hedge && hedge(settings.hedge),
  };
  const { providerRateLimit: limit, providerConcurrency: slots } = settings;
  const onTarget = (isFirst: boolean): Layers => ({
    retry: settings.retry && retry(settings.retry),
    circuitBreaker: breaker,
    fitContext: settings.fitContext && fitContext(settings.fitContext),
    "provider's rateLimit": isFirst && limit && rateLimit({ ...limit, ...kept(stores.limits, "first") }),
    "provider's concurrency": isFirst && slots && concurrency({ ...slots, ...kept(stores.limits, "first") }),
    budget: budgeted || cost(settings.cost),
    timeout: settings.timeout && timeout(settings.timeout),
  });
  const [only] = providers;
  const complete =
    only && providers.length === 1 && !settings.canned
      ? wrapIn(arrange({ ...above, ...onTarget(true) }), only)
      : wrapIn(
          arrange(above),
          routed(
            world,
            settings,
            providers.map((one, index) => wrapIn(onTarget(index === 0), one)),
          ),
        );
  return {
    complete: settings.defaults ? defaults(settings.defaults)(complete) : complete,
    conversation: history || undefined,
    budget: budgeted || undefined,
  };
}

function routed({ pick }: World, settings: Settings, targets: readonly Complete[]): Complete {
  const orCanned = (complete: Complete): Complete =>
    settings.canned ? fallback([complete, canned(settings.canned)]) : complete;
  const isOnEach = pick("canned on each target", [false, false, true]);
  const choices = isOnEach ? targets.map(orCanned) : targets;
  const router = {
    fallback: () => fallback(choices),
    balance: () => balance(choices, { by: pick("balance.by", ["weight", "latency"]) }),
    cascade: () => cascade(choices, { accept: ({ finishReason }) => finishReason !== "length" }),
  }[settings.router]();
  const chosen = isOnEach ? router : orCanned(router);
  return pick("route by tenant", [false, false, true])
    ? route({ acme: chosen, default: chosen }, { by: "tenant" })
    : chosen;
}

function guardsOf(config: GuardrailsConfig): Layer {
  const { bannedTerms: banned, safeHtml: html } = config;
  const input = [
    config.maxLength && maxLength(config.maxLength),
    config.maxMessages && maxMessages(config.maxMessages),
  ];
  const output = [
    banned && "terms" in banned && bannedTerms(banned.terms, { action: banned.action }),
    config.noSecrets && noSecrets(),
    typeof html === "object" && safeHtml(html),
    config.notEmpty && notEmpty(),
    ...(config.output ?? []),
  ];
  return guardrails({ input: input.flatMap((guard) => guard || []), output: output.flatMap((guard) => guard || []) });
}
