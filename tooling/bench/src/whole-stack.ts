import { cache } from "@llayer/cache";
import { circuitBreaker } from "@llayer/circuit-breaker";
import { type Complete, compose } from "@llayer/core";
import { budget } from "@llayer/cost";
import { guardrails, injection } from "@llayer/guardrails";
import { pii } from "@llayer/pii";
import { openai } from "@llayer/providers-openai";
import { rateLimit } from "@llayer/rate-limit";
import type { RedisStores } from "@llayer/redis";
import { retry } from "@llayer/retry";
import { fallback } from "@llayer/router";
import { timeout } from "@llayer/timeout";
import { apiKey, baseUrl, model } from "./upstream.js";

/** Every layer does its work, under limits that are never reached. */
export function wholeStack(fetch: () => Promise<Response>, stores?: RedisStores): Complete {
  const name = "bench";
  const reliable = compose(
    retry(),
    circuitBreaker(stores && { name, store: stores.breakers }),
    rateLimit({
      limits: [
        { requests: 1e9, per: "minute" },
        { tokens: 1e12, per: "minute" },
      ],
      ...(stores && { name, store: stores.limits }),
    }),
    budget({ limits: [{ usd: 1e6, per: "day" }], ...(stores && { name, store: stores.budgets }) }),
    timeout({ totalMs: 600_000, firstTokenMs: 120_000, idleMs: 120_000 }),
  );
  const targets = [model, "gpt-4o"].map((id) => ({
    model: id,
    complete: reliable(openai({ apiKey, baseUrl, fetch })),
  }));
  return compose(
    guardrails({ input: [injection()] }),
    pii(),
    cache(stores && { name, store: stores.cache }),
  )(fallback(targets));
}
