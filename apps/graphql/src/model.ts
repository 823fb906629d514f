import { cache } from "@llayer/cache";
import { type Call, type Complete, compose, type Layer, LlmError } from "@llayer/core";
import { type StackTarget, stack } from "@llayer/stack";

const maxCallsPerRequest = 10;

/** Layers pass on a field that they do not know, so the count reaches beneath the cache. */
interface CountedCall extends Call {
  readonly httpRequest?: { calls: number };
}

/** Aliases let one small query name a field hundreds of times. */
const capCalls: Layer = (next) => async (request, call?: CountedCall) => {
  if (call?.httpRequest && ++call.httpRequest.calls > maxCallsPerRequest) {
    const message = `One request may make ${maxCallsPerRequest} model calls.`;
    throw new LlmError("throttled", message, { code: "calls-per-request" });
  }
  return next(request, call);
};

/** One for the whole server, so that it covers every client. The cache stands above every limit, so a hit is free. */
export function modelFor(target: StackTarget): Complete {
  const limited = stack({
    targets: target,
    defaults: { maxTokens: 1_000 },
    rateLimit: { limits: [{ requests: 120, per: "minute" }] },
    concurrency: { max: 4, maxQueue: 40 },
    budget: { limits: [{ usd: 1, per: "day" }], prices: { simulator: { input: 1, output: 5 } } },
    timeout: { totalMs: 60_000 },
  });
  return compose(cache({ ttlMs: 3_600_000 }), capCalls)(limited);
}

/** Gives one HTTP request's calls a count of their own. */
export function forOneRequest(complete: Complete): Complete {
  const httpRequest = { calls: 0 };
  return (request, call) => {
    const counted: CountedCall = { ...call, httpRequest };
    return complete(request, counted);
  };
}
