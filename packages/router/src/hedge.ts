import { type AnyLayer, type Call, type ChatRequest, type Complete, defineLayer } from "@llayer/core";
import { accepts, checkOptions, liesBeneath } from "@llayer/core/kit";
import { race } from "./hedge-race.js";

export interface HedgeOptions<Req = ChatRequest> {
  /** Milliseconds to wait for the first output, or for an unstreamed result, before a second attempt. Required. */
  readonly afterMs: number | ((request: Req, call: Call | undefined) => number);
  /** Second attempts earned by each call, from 0 to 1. Default: 0.1. */
  readonly ratio?: number;
  /** The most second attempts that can be saved up. The layer starts with this many. Default: 10. */
  readonly burst?: number;
}

const delay = accepts.required(accepts.duration());
// Ten tenths add up to just under one.
const roundingError = 1e-9;

/**
 * Makes a second attempt when the first is late. The first to produce output wins, and the other is aborted.
 *
 * @example
 * const complete = hedge({ afterMs: 2_000 })(openai());
 */
export function hedge<Req = ChatRequest>(options: HedgeOptions<Req>): AnyLayer {
  checkOptions("hedge", options ?? {}, {
    afterMs: accepts.required(accepts.either(delay, accepts.function)),
    ratio: accepts.number(0, 1),
    burst: accepts.integer(1),
  });
  const { afterMs, ratio = 0.1, burst = 10 } = options;
  // When a provider is slow for everyone, hedging every call would double its load.
  let allowance = ratio === 0 ? 0 : burst;

  function trySpend(): boolean {
    if (allowance < 1 - roundingError) return false;
    allowance--;
    return true;
  }

  function delayFor(request: unknown, call: Call | undefined): number {
    if (typeof afterMs === "number") return afterMs;
    const given = { afterMs: afterMs(request as Req, call) }; // `Req` is the user's word for what the layer will wrap
    checkOptions("hedge", given, { afterMs: delay });
    return given.afterMs;
  }

  return defineLayer<AnyLayer>("hedge", <In, Out>(next: Complete<In, Out>): Complete<In, Out> => {
    const hasLastResort = liesBeneath(next, ["canned", "cache"]);
    return async (request, call) => {
      call?.signal?.throwIfAborted();
      allowance = Math.min(burst, allowance + ratio);
      return race(next, request, call, { afterMs: delayFor(request, call), trySpend, hasLastResort });
    };
  });
}
