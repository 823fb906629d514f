import { type Complete, LlmError } from "@llayer/core";
import { defineRouter } from "@llayer/core/kit";
import type { Prices } from "@llayer/cost";
import { balance, canned, fallback } from "@llayer/router";
import { balanceByPrice, type Choice } from "./by-price.js";
import type { StackConfig, StackTarget } from "./config.js";
import { at } from "./make-layer.js";
import { longForm } from "./provider.js";
import type { TargetBuilder } from "./targets.js";

type Targets = StackTarget | readonly StackTarget[];

/** Everything beneath the caches: the choice of a public model, then of one of its targets. */
export function routes(
  config: StackConfig,
  builder: TargetBuilder,
  prices: Prices,
): { complete: Complete; models: string[] } {
  const isBalanced = config.strategy === "balance" || config.balance !== undefined;

  function choose(choices: readonly Choice[]): Complete {
    if (!isBalanced) return fallback(choices, config.fallback);
    const options = { ...config.fallback, ...config.balance };
    const needsPrices = options.by === "price" && !options.price;
    return needsPrices ? balanceByPrice(choices, options, prices) : balance(choices, options);
  }

  function serve(targets: Targets, path: string): Complete {
    const listed = [targets].flat().map(longForm);
    const choices = listed.map((target, index) => {
      // Under `balance` any target may go first, so each has a spare.
      const hasSpare = isBalanced ? listed.length > 1 : index < listed.length - 1;
      const { model, name, weight, price } = target;
      const complete = builder.build(target, Array.isArray(targets) ? `${path}[${index}]` : path, hasSpare);
      return { complete, model, name, weight, price };
    });
    const chosen = at(path, () => choose(choices));
    return config.canned
      ? fallback([{ name: path, complete: chosen }, canned(config.canned)], config.fallback)
      : chosen;
  }

  const unnamed = config.targets === undefined ? undefined : serve(config.targets, "targets");
  const named = Object.entries(config.models ?? {});
  if (unnamed && named.length === 0) {
    const first = [config.targets ?? []].flat().map(longForm)[0]?.model;
    return { complete: unnamed, models: first === undefined ? [] : [first] };
  }
  const served = new Map(named.map(([name, targets]) => [name, serve(targets, `models.${name}`)]));
  return { complete: byModel(served, unnamed), models: [...served.keys()] };
}

function byModel(served: ReadonlyMap<string, Complete>, unnamed: Complete | undefined): Complete {
  const offer = `The models on offer are ${[...served.keys()].join(", ")}.`;
  return defineRouter("route", [...served.values(), ...(unnamed ? [unnamed] : [])], (request, call) => {
    const complete = request.model === undefined ? unnamed : served.get(request.model);
    if (complete) return complete(request, call);
    if (call?.signal?.aborted) return Promise.reject(call.signal.reason);
    // The name is not quoted: it is a caller's text, of any size.
    const problem = request.model === undefined ? "The request names no model." : "The request's model is unknown.";
    return Promise.reject(new LlmError("not-found", `${problem} ${offer}`, { code: "model_not_found" }));
  });
}
