import {
  type Call,
  type ChatRequest,
  type Complete,
  type Completion,
  defineLayer,
  explain,
  type Layer,
} from "@llayer/core";
import { abortable, accepts, type CallMeter, checkOptions, extend, notify } from "@llayer/core/kit";
import { type Charge, chargeAttempt } from "../charge.js";
import type { CostLayer } from "../cost.js";
import { overrideCard, priceBook } from "../prices.js";
import { ledger as totalsLedger } from "../totals.js";
import { admission } from "./admission.js";
import { crossings, raise } from "./alerts.js";
import { inputBound } from "./bounds.js";
import { ledgerOf } from "./ledger.js";
import { toNanos, toUsd } from "./money.js";
import { type BudgetOptions, checkBudgetOptions } from "./options.js";
import { planner } from "./plan.js";
import { quoteOf } from "./quote.js";
import { unknownPrice } from "./refusal.js";
import { orWithoutLimit } from "./refused-limit.js";
import { type BudgetStatus, statusOf } from "./status.js";
import { isPartial, unseenUsd } from "./unseen.js";

export type BudgetLayer = CostLayer & {
  /** Where each limit stands for a caller, in the order of `limits`. Give `request` where a limit depends on it. */
  status(caller?: { readonly metadata?: Call["metadata"]; readonly request?: ChatRequest }): Promise<BudgetStatus[]>;
};

const totalsKeys = 10_000;

/**
 * Holds spend to a number of dollars in each hour, day or month, by reserving every attempt's worst case before it
 * starts. It also does all that `cost` does.
 *
 * @example
 * const complete = budget({ limits: [{ usd: 200, per: "month" }, { usd: 1, per: "day", by: "user" }] })(openai());
 */
export function budget(options: BudgetOptions): BudgetLayer {
  checkBudgetOptions(options);
  const { estimate, mediaTokens = {}, chargeUnseen, costlyCallUsd, onAlert, onCost } = options;
  const book = priceBook(options.prices, "budget");
  const defaultCard = options.defaultPrice && overrideCard("budget: defaultPrice", options.defaultPrice);
  const planFor = planner(options);
  const ledger = ledgerOf(options);
  const admit = admission(ledger, options.maxWaitMs);
  const { record, totals } = totalsLedger(totalsKeys);

  function report(charge: Charge, call: Call | undefined): void {
    const { usd = 0, model } = charge;
    const metadata = call?.metadata ?? {};
    record(charge, call);
    if (onCost) notify(onCost, { ...charge, metadata });
    if (costlyCallUsd !== undefined && usd >= costlyCallUsd)
      raise({ reason: "costly-call", usd, model, metadata }, onAlert, call);
  }

  async function spend(
    next: Complete,
    provider: string | undefined,
    request: ChatRequest,
    call: Call | undefined,
  ): Promise<Completion> {
    call?.signal?.throwIfAborted();
    const plan = planFor(request, call);
    const { counters } = plan;
    const charging = { layer: "budget", book, provider, defaultCard };
    if (counters.length === 0 || request.purpose === "count")
      return chargeAttempt(next, request, call, { ...charging, onCharge: (charge) => report(charge, call) });

    const found = book.cardFor(provider ?? call?.origin?.provider, request.model);
    const card = (found instanceof Promise ? await abortable(found, call?.signal) : found) ?? defaultCard;
    if (!card) throw unknownPrice(request.model, call);
    const input = estimate ? estimate(request) : inputBound(request, mediaTokens);
    const inputTokens = typeof input === "number" ? input : await abortable(input, call?.signal);
    const quote = quoteOf(request, card, inputTokens, options);
    const asked = admit(plan, quote, call);
    const { amount: reserved, settle } = "then" in asked ? await asked : asked;

    const isCapped = counters.some(({ capacity }) => capacity !== undefined);
    const { maxTokens, mustBeSet, isReduced } = quote.within(reserved);
    const setsLimit = isCapped && mustBeSet;
    if (setsLimit) notify(call?.onNote, { layer: "budget", type: "max-tokens", maxTokens, reduced: isReduced });
    // Where an attempt cannot be priced, its worst case stands.
    let used = reserved;
    const onCharge = (charge: Charge, meter: CallMeter): void => {
      if (charge.usd !== undefined) used = toNanos(charge.usd);
      report(charge, call);
      if (charge.usd === undefined || !isPartial(charge)) return;
      const most = meter.tokens({ chargeUnseen, maxTokens: Math.max(maxTokens, quote.settings.limit) });
      const likely = toNanos(unseenUsd(request, quote.settings, card, charge.usage, most));
      const unseen = chargeUnseen && charge.failed && charge.estimated ? Math.max(likely, reserved - used) : likely;
      if (unseen > 0) notify(call?.onNote, { layer: "budget", type: "unseen", usd: toUsd(unseen) });
      used += unseen;
    };
    try {
      const bounded = setsLimit ? extend(request, { maxTokens }) : request;
      const send = setsLimit && quote.isOpen ? orWithoutLimit(next, request) : next;
      const result = await chargeAttempt(send, bounded, call, { ...charging, defaultCard: card, onCharge });
      // A reply cut short for want of money must not be cached as the answer to this request.
      return isReduced && result.finishReason === "length" ? { ...result, degraded: true } : result;
    } finally {
      if (isCapped && used > reserved) {
        notify(call?.onNote, {
          layer: "budget",
          type: "overrun",
          reservedUsd: toUsd(reserved),
          usd: toUsd(used),
        });
      }
      settle(used, (spent, added) => {
        for (const alert of crossings(plan, spent, added)) raise(alert, onAlert, call);
      });
    }
  }

  const status: BudgetLayer["status"] = async (caller = {}) => {
    checkOptions("budget's status", caller, { metadata: accepts.object, request: accepts.object });
    const plan = planFor(caller.request ?? { messages: [] }, { metadata: caller.metadata ?? {} });
    return plan.counters.length === 0 ? [] : statusOf(plan, await ledger.read(plan.counters));
  };

  const layer: Layer = (next) => {
    const { provider } = explain(next);
    return (request, call) => spend(next, provider, request, call);
  };
  return Object.assign(defineLayer("budget", layer), { status, totals });
}
