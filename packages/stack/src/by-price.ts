import { type Complete, defineLayer, explain } from "@llayer/core";
import { abortable } from "@llayer/core/kit";
import { modelInfo, type Prices } from "@llayer/cost";
import { type BalanceOptions, balance } from "@llayer/router";

export interface Choice {
  readonly complete: Complete;
  readonly model?: string;
  readonly name?: string;
  readonly weight?: number;
  readonly price?: number;
}

/** Balances by what `cost` would charge. The catalogue is large, so the first call loads it. */
export function balanceByPrice(choices: readonly Choice[], options: BalanceOptions, overrides: Prices): Complete {
  const named = choices.map((choice, index) => ({
    ...choice,
    name: choice.name ?? distinctName(choices, choice, index),
  }));
  let prices: ReadonlyMap<string, number | undefined> | undefined;

  async function priceOf({ model, complete, price: own }: Choice): Promise<number | undefined> {
    if (own !== undefined || model === undefined) return own;
    const price = Object.hasOwn(overrides, model)
      ? overrides[model]
      : (await modelInfo(model, explain(complete).provider))?.price;
    return price && price.input + price.output;
  }

  const loadPrices = defineLayer("loadPrices", (next) => {
    const firstCall: Complete = async (request, call) => {
      const loading = Promise.all(named.map(async (choice) => [choice.name, await priceOf(choice)] as const));
      prices = new Map(await abortable(loading, call?.signal));
      return next(request, call);
    };
    return (request, call) => (prices ? next : firstCall)(request, call);
  });
  return loadPrices(balance(named, { ...options, price: ({ name }) => prices?.get(name) }));
}

function distinctName(choices: readonly Choice[], { model }: Choice, index: number): string {
  const isAlone = choices.filter((other) => (other.name ?? other.model) === model).length === 1;
  return model !== undefined && isAlone ? model : `${model ?? "target"} #${index + 1}`;
}
