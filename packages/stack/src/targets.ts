import { type CircuitBreaker, type CircuitStatus, circuitBreaker } from "@llayer/circuit-breaker";
import { fitContext } from "@llayer/context";
import { type Complete, compose, type Layer } from "@llayer/core";
import { allowedModels, guardrails } from "@llayer/guardrails";
import { concurrency, rateLimit } from "@llayer/rate-limit";
import { type RetryOptions, retry } from "@llayer/retry";
import { type TimeoutOptions, timeout } from "@llayer/timeout";
import type { AttemptConfig, StackConfig } from "./config.js";
import { identifier } from "./identity.js";
import { makeLayer, mergeSettings, withStore } from "./make-layer.js";
import { adapterOf, type LongTarget } from "./provider.js";

/** One circuit, with the path of its target in the configuration, such as "models.fast[0]". */
export interface TargetCircuit extends CircuitStatus {
  readonly target: string;
}

export interface TargetBuilder {
  build(target: LongTarget, path: string, hasSpare: boolean): Complete;
  circuits(): Promise<TargetCircuit[]>;
}

// A reasoning model may think for minutes without sending anything.
const generousTimeouts: TimeoutOptions = { totalMs: 30 * 60_000, idleMs: 5 * 60_000 };
const impatientRetry: RetryOptions = { maxRetryAfterMs: 2_000 };

export function wrapIn(layers: readonly (Layer | undefined)[], complete: Complete): Complete {
  return compose(...layers.filter((layer) => layer !== undefined))(complete);
}

/** Puts each target's layers on it. A target that several models list has one circuit and one set of limits. */
export function targetBuilder(config: StackConfig, meter: Layer | undefined): TargetBuilder {
  const idOf = identifier();
  const built = new Map<string, Complete>();
  const breakers: { readonly path: string; readonly breaker: CircuitBreaker }[] = [];

  function beneathRetry(target: LongTarget, path: string, id: string): Complete {
    const { stores } = config;
    const name = config.name && `${config.name}:${id}`;
    const breaker = makeLayer(
      pathOf("circuitBreaker", target, path),
      mergeSettings(true, config.circuitBreaker, target.circuitBreaker),
      (options) => {
        const stored = withStore(options, config.name, stores?.breakers);
        // Within one name, a store tells circuits apart by provider and model alone.
        return circuitBreaker({ ...stored, name: stored.name && `${stored.name}:${id}` });
      },
    );
    if (breaker) breakers.push({ path, breaker });
    const layers = [
      breaker,
      makeLayer(pathOf("fitContext", target, path), mergeSettings(config.fitContext, target.fitContext), (options) =>
        fitContext({ ...options, contextWindow: target.contextWindow ?? options.contextWindow }),
      ),
      makeLayer(`${path}.rateLimit`, target.rateLimit, (own) => rateLimit(withStore(own, name, stores?.limits))),
      makeLayer(`${path}.concurrency`, target.concurrency, (own) => concurrency(withStore(own, name, stores?.limits))),
      meter,
      makeLayer(
        pathOf("timeout", target, path),
        mergeSettings(generousTimeouts, config.timeout, target.timeout),
        (options) => timeout(options),
      ),
    ];
    return wrapIn(layers, adapterOf(target));
  }

  return {
    build(target, path, hasSpare) {
      const id = idOf(target, path);
      const beneath = built.get(id) ?? beneathRetry(target, path, id);
      built.set(id, beneath);
      const allowed = target.allowedModels ?? (config.guardrails ? config.guardrails.allowedModels : undefined);
      const layers = [
        makeLayer(target.allowedModels ? `${path}.allowedModels` : "guardrails.allowedModels", allowed, (models) =>
          guardrails({ input: [allowedModels(models)] }),
        ),
        makeLayer(
          pathOf("retry", target, path),
          mergeSettings(hasSpare ? impatientRetry : true, config.retry, target.retry),
          retry,
        ),
      ];
      return wrapIn(layers, beneath);
    },
    async circuits() {
      const lists = breakers.map(async ({ path, breaker }) =>
        (await breaker.circuits()).map((circuit) => ({ ...circuit, target: path })),
      );
      return (await Promise.all(lists)).flat();
    },
  };
}

function pathOf(layer: keyof AttemptConfig, target: LongTarget, path: string): string {
  return typeof target[layer] === "object" ? `${path}.${layer}` : layer;
}
