import { type Call, defineLayer, explain, type Layer } from "@llayer/core";
import { accepts, checkOptions, notify } from "@llayer/core/kit";
import { type Charge, chargeAttempt } from "./charge.js";
import { type Prices, priceBook } from "./prices.js";
import { type CostTotals, ledger } from "./totals.js";

/** What one attempt cost, and for whom. */
export interface CostReport extends Charge {
  readonly metadata: NonNullable<Call["metadata"]>;
}

export interface CostOptions {
  /** US dollars a million tokens, by model. They override the catalogue. Default: none. */
  readonly prices?: Prices;
  /** Hears of every attempt, failed ones too. Its errors are ignored. Default: none. */
  readonly onCost?: (report: CostReport) => unknown;
  /** How many models, users and features `totals` lists, each. The rest add up under "(other)". Default: 10,000. */
  readonly maxKeys?: number;
}

export type CostLayer = Layer & {
  /** What has gone through this layer value in this process, as a copy. */
  totals(): CostTotals;
};

/**
 * Prices every attempt, failed and aborted ones too, and sets `cost` on the completion.
 *
 * @example
 * const metered = cost({ onCost: ({ model, usd }) => console.log(model, usd) });
 * const complete = compose(retry(), metered)(openai());
 * const spentByUser = metered.totals().byUser;
 */
export function cost(options: CostOptions = {}): CostLayer {
  checkOptions("cost", options, { prices: accepts.object, onCost: accepts.function, maxKeys: accepts.integer(1) });
  const { onCost, maxKeys = 10_000 } = options;
  const book = priceBook(options.prices);
  const { record, totals } = ledger(maxKeys);

  const layer: Layer = (next) => {
    const { provider } = explain(next);
    return (request, call) => {
      const onCharge = (charge: Charge): void => {
        record(charge, call);
        if (onCost) notify(onCost, { ...charge, metadata: call?.metadata ?? {} });
      };
      return chargeAttempt(next, request, call, { layer: "cost", book, provider, onCharge });
    };
  };
  return Object.assign(defineLayer("cost", layer), { totals });
}
