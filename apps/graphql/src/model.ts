import { type Complete, type Layer, LlmError } from "@llayer/core";
import { type StackTarget, stack } from "@llayer/stack";

/** One stack for the whole server, so that its cache and limits cover every client. */
export function modelFor(target: StackTarget): Complete {
  return stack({
    targets: target,
    defaults: { maxTokens: 1_000 },
    rateLimit: { limits: [{ requests: 120, per: "minute" }] },
    concurrency: { max: 4, maxQueue: 40 },
    cache: { ttlMs: 3_600_000 },
    budget: { limits: [{ usd: 1, per: "day" }], prices: { simulator: { input: 1, output: 5 } } },
    timeout: { totalMs: 60_000 },
  });
}

/** Made anew for each HTTP request: aliases let one small query name a field hundreds of times. */
export function capCalls(max: number): Layer {
  let calls = 0;
  return (next) => async (request, call) => {
    if (++calls > max) {
      throw new LlmError("throttled", `One request may make ${max} model calls.`, { code: "calls-per-request" });
    }
    return next(request, call);
  };
}
