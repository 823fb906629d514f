import { type By, type Call, type ChatRequest, type Complete, type Completion, classify } from "@llayer/core";
import {
  accepts,
  checkOptions,
  defineRouter,
  isOutput,
  modelOf,
  notify,
  policyOf,
  scopeOf,
  watchCall,
} from "@llayer/core/kit";
import { drawOrder, sortedBy } from "./draw.js";
import { type FailOverPlan, type FallbackOptions, failOver } from "./fail-over.js";
import { type Latencies, trackLatencies } from "./latencies.js";
import { trackRests } from "./rests.js";
import { type ReadTarget, readTargets, type Target } from "./target.js";

export interface BalanceOptions<Req = ChatRequest> extends FallbackOptions {
  /** Who goes first: a draw by weight, the fastest lately, or the cheapest. Default: "weight". */
  readonly by?: "weight" | "latency" | "price";
  /** A `metadata` key or a function. Calls with the same value go to the same target, in any process. Default: none. */
  readonly stickTo?: By<Req>;
  /** Prices a target that has no `price` of its own, in the same unit. `undefined` puts it last. Default: none. */
  readonly price?: (target: { readonly name: string; readonly model?: string }, request: Req) => number | undefined;
}

/**
 * Spreads calls over targets, and fails over to the rest as `fallback` does.
 *
 * @example
 * const complete = balance([{ complete: openai(), weight: 3 }, azure()], { stickTo: "user" });
 */
export function balance<Req = ChatRequest, Res = Completion>(
  targets: readonly Target<Req, Res>[],
  options: BalanceOptions<NoInfer<Req>> = {},
): Complete<Req, Res> {
  type Member = ReadTarget<Req, Res>;
  const members = readTargets("balance", targets);
  checkBalance(members, options);
  const { by = "weight", stickTo, price, shouldFallBack } = options;
  const rests = trackRests();
  // Time to first output and time to a whole reply cannot be compared.
  const streamed = trackLatencies();
  const unstreamed = trackLatencies();
  const latenciesFor = (call: Call | undefined): Latencies => (call?.onEvent ? streamed : unstreamed);

  function priceOf({ name, model, price: own }: Member, request: Req): number {
    const amount = own ?? price?.({ name, model: model ?? modelOf(request) }, request);
    return typeof amount === "number" && amount >= 0 ? amount : Number.POSITIVE_INFINITY;
  }

  function order(request: Req, call: Call | undefined): Member[] {
    const key = scopeOf(stickTo, request, call) || undefined;
    const ready: Member[] = [];
    const standby: Member[] = [];
    const resting: Member[] = [];
    for (const member of drawOrder(members, key)) {
      if (rests.isResting(member.name, member.model ?? modelOf(request))) resting.push(member);
      else (member.weight > 0 ? ready : standby).push(member);
    }
    if (by === "price") return [...sortedBy(ready, (member) => priceOf(member, request)), ...standby, ...resting];
    const ranked = by === "latency" && key === undefined ? latenciesFor(call).order(ready) : ready;
    return [...ranked, ...standby, ...resting];
  }

  async function send({ name, model: ownModel, complete }: Member, request: Req, call?: Call): Promise<Res> {
    const model = ownModel ?? modelOf(request);
    const latencies = by === "latency" ? latenciesFor(call) : undefined;
    const startedAt = performance.now();
    let isMeasured = false;
    const measure = (): void => {
      if (!isMeasured) latencies?.record(name, performance.now() - startedAt);
      isMeasured = true;
    };
    const watch = watchCall(call, latencies && ((event) => isOutput(event) && measure()));
    try {
      const result = await complete(request, watch.call);
      measure();
      rests.answered(name, model);
      return result;
    } catch (error) {
      if (watch.callerFailed()) throw error;
      const failure = classify(error);
      rests.failed(name, model, failure);
      if (policyOf(failure.kind).fallBack) latencies?.record(name, Number.POSITIVE_INFINITY);
      throw error;
    }
  }

  const plan: FailOverPlan<Req, Res> = { layer: "balance", shouldFallBack, send };
  return defineRouter(
    "balance",
    members.map((member) => member.complete),
    async (request: Req, call) => {
      call?.signal?.throwIfAborted();
      const ordered = order(request, call);
      notify(call?.onNote, { layer: "balance", type: "chosen", target: ordered[0]?.name, by });
      return failOver(plan, ordered, request, call);
    },
  );
}

function checkBalance<Req, Res>(members: readonly ReadTarget<Req, Res>[], options: BalanceOptions<Req>): void {
  checkOptions("balance", options, {
    by: accepts.oneOf("weight", "latency", "price"),
    stickTo: accepts.either(accepts.text, accepts.function),
    price: accepts.function,
    shouldFallBack: accepts.function,
  });
  if (members.every(({ weight }) => weight === 0)) {
    throw new TypeError('balance: at least one target must have a "weight" above 0.');
  }
  if (options.price && options.by !== "price") throw new TypeError('balance: "price" is used only with by: "price".');
  const unpriced = members.find(({ price, weight }) => price === undefined && weight > 0);
  if (options.by === "price" && !options.price && unpriced) {
    throw new TypeError(`balance: "${unpriced.name}" has no "price". Give it a number, or give a "price" function.`);
  }
}
