import { type AnyLayer, type Complete, defineLayer, explain } from "@llayer/core";
import { abortable, hostBeneath, modelOf } from "@llayer/core/kit";
import { gate } from "./gate.js";
import { addresser, type CircuitStatus } from "./keys.js";
import { type CircuitBreakerOptions, rulesOf } from "./options.js";
import { judge, success } from "./outcome.js";

export interface CircuitBreaker extends AnyLayer {
  /** Every circuit's state, for a health page. With a store, these are the circuits of all who share the name. */
  circuits(): Promise<CircuitStatus[]>;
}

/**
 * Stops calling a provider that keeps failing: calls are refused at once with a "circuit-open" error, until a cooldown
 * has passed and one probe succeeds. It keeps a circuit for each wrapped function and model.
 *
 * @example
 * const breaker = circuitBreaker({ cooldownMs: 5_000 });
 * const complete = compose(retry(), breaker, timeout({ totalMs: 60_000 }))(openai());
 * const health = await breaker.circuits();
 */
export function circuitBreaker(options: CircuitBreakerOptions = {}): CircuitBreaker {
  const rules = rulesOf(options);
  const { enter, circuits } = gate(options, rules);
  const isShared = options.store !== undefined;
  const instances = new WeakMap<object, number | string>();
  let wrapped = 0;
  /** How many functions of each provider and host have been wrapped since the last call. */
  const siblings = new Map<string, number>();

  // A function's identity means nothing to another process. Its host does, and so does its place among those that are
  // wrapped together, as a router's targets are. One that is wrapped anew for each call is always the first.
  function sharedInstance(provider: string | undefined, host: string | undefined): number | string {
    const kind = `${provider} ${host}`;
    const place = siblings.get(kind) ?? 0;
    siblings.set(kind, place + 1);
    return host ? `${host}:${place}` : place;
  }

  function guard<Req, Res>(next: Complete<Req, Res>): Complete<Req, Res> {
    const { provider } = explain(next);
    const instance = instances.get(next) ?? (isShared ? sharedInstance(provider, hostBeneath(next)) : ++wrapped);
    instances.set(next, instance);
    const addressOf = addresser(provider, instance);

    return async (request, call) => {
      call?.signal?.throwIfAborted();
      if (siblings.size > 0) siblings.clear();
      // An adapter has one host. Beneath `wrapFetch`, each client brings its own.
      const host = provider === undefined ? call?.origin?.host : undefined;
      const address = host === undefined ? addressOf : addresser(call?.origin?.provider, `${instance} ${host}`);
      const entering = enter(address(modelOf(request)), call);
      const leave = typeof entering === "function" ? entering : await entering;
      const verdict = judge(call);
      let outcome = success;
      try {
        return await next(request, verdict.call);
      } catch (error) {
        outcome = verdict.outcomeOf(error);
        throw error;
      } finally {
        const reporting = leave(outcome);
        if (reporting) await abortable(reporting, call?.signal);
      }
    };
  }

  return Object.assign(defineLayer<AnyLayer>("circuitBreaker", guard), { circuits });
}
