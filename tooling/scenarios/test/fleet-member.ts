// One process of a fleet. A test runs these exports in a child; an unhandled rejection ends it, and fails the test.
import { cache } from "@llayer/cache";
import { circuitBreaker } from "@llayer/circuit-breaker";
import { type Call, type Complete, classify, completion, type Layer, LlmError } from "@llayer/core";
import { budget } from "@llayer/cost";
import { concurrency, rateLimit } from "@llayer/rate-limit";
import { redisStores } from "@llayer/redis";
import { killSwitch } from "@llayer/router";
import { Redis } from "ioredis";

let client: Redis;
let stores: ReturnType<typeof redisStores>;

export async function connect(port: number, options: Parameters<typeof redisStores>[1]) {
  client = new Redis({ host: "127.0.0.1", port, retryStrategy: () => 50 });
  client.on("error", () => {});
  stores = redisStores(client, options);
  await client.ping();
}

// Input is free and ten output tokens cost a cent, so sums do not depend on how the input is estimated.
const prices = { m: { input: 0, output: 1_000 } };
const request = { model: "m", maxTokens: 100, messages: [{ role: "user", content: "Hello" }] } as const;

const layers = {
  rateLimit: (options) => rateLimit({ ...options, store: stores.limits }),
  concurrency: (options) => concurrency({ maxQueue: 0, ...options, store: stores.limits }),
  circuitBreaker: (options) => circuitBreaker({ ...options, store: stores.breakers }),
  killSwitch: (options) => killSwitch({ ...options, store: stores.flags }),
  cache: (options) => cache({ ...options, store: stores.cache }),
  budget: (options) =>
    budget({ prices, onAlert: (alert) => void alerts.push(alert), ...options, store: stores.budgets }),
};
export type LayerName = keyof typeof layers;

const alerts: unknown[] = [];
const made = new Map<string, { layer: Layer; complete: Complete }>();
let held: (() => void)[] = [];

interface ProviderCall extends Call {
  readonly answer: () => ReturnType<Complete>;
}

export function define(name: string, kind: LayerName, options: object) {
  const layer = layers[kind]({ ...options, name });
  made.set(name, { layer, complete: layer((_, call) => (call as ProviderCall).answer()) });
}

export interface Script {
  /** "hold" keeps the call open until `release`, and reports it as "held". */
  readonly provider?: "answer" | "fail" | "hold";
  readonly outputTokens?: number;
}

/** `outcome` is "answered", "cached", "held" or the error's kind. */
export function call(name: string, { provider = "answer", outputTokens = 100 }: Script = {}) {
  return new Promise<{ outcome: string; storeFailed: boolean }>((resolve) => {
    let storeFailed = false;
    const report = (outcome: string) => resolve({ outcome, storeFailed });
    const call: ProviderCall = {
      onNote: (note) => {
        storeFailed ||= note.type === "store-failed";
      },
      async answer() {
        if (provider === "fail") throw new LlmError("server", "The provider is down.", { status: 503 });
        if (provider === "hold") {
          report("held");
          await new Promise<void>((release) => held.push(release));
        }
        return completion("Hi", { model: "m", usage: { inputTokens: 1, outputTokens } });
      },
    };
    made
      .get(name)
      .complete({ ...request, messages: [...request.messages] }, call)
      .then(
        (reply) => report(reply.cached ? "cached" : "answered"),
        (error) => report(classify(error).kind),
      );
  });
}

export async function burst(name: string, count: number, script?: Script) {
  const results = await Promise.all(Array.from({ length: count }, () => call(name, script)));
  return results.map(({ outcome }) => outcome);
}

export function release() {
  for (const resume of held) resume();
  held = [];
}

export const takeAlerts = () => alerts.splice(0);

/** Calls a method of the layer itself, such as `engage`. */
export const ask = (name: string, method: string, ...args: unknown[]) => made.get(name).layer[method](...args);

let loading = false;
let callers: Promise<string[]>[] = [];

export function startLoad(names: string[], callersEach: number) {
  loading = true;
  const keepCalling = async (name: string) => {
    const seen = new Set<string>();
    while (loading) {
      seen.add((await call(name)).outcome);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    return [...seen];
  };
  callers = names.flatMap((name) => Array.from({ length: callersEach }, () => keepCalling(name)));
}

/** Answers only when every call under way has settled, with the outcomes seen. */
export async function stopLoad() {
  loading = false;
  return [...new Set((await Promise.all(callers)).flat())];
}
