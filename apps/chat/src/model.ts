import { type Complete, classify, defineLayer, type Layer } from "@llayer/core";
import { type Stack, type StackConfig, stack } from "@llayer/stack";
import { simulatedPrices } from "./simulated.js";

export interface Target {
  model?: string;
  complete: Complete;
  contextWindow?: number;
}

/** Every layer between the chat and its providers. */
export function chatStack(targets: Target[], simulated: boolean, stores: StackConfig["stores"]): Stack {
  return stack({
    name: simulated ? "chat-simulated" : "chat", // made-up answers and spend stay apart from real ones
    stores,
    targets: targets.map((target) => ({ ...target, complete: reportAttempts(target.complete) })),
    defaults: { maxTokens: 2_048 },
    // By address, because anyone can make up a new session id.
    rateLimit: { limits: [{ requests: 30, per: "minute", by: "address" }] },
    concurrency: { max: 4, maxQueue: 0, by: "address" },
    conversation: { maxTurns: 50 },
    guardrails: { injection: true, noSecrets: true },
    pii: true,
    cache: { ttlMs: 10 * 60_000, name: `chat:${targets[0]?.model}` },
    // The simulators' "stall" and "cut" show the other way out of a broken stream, which is to start over.
    resume: { when: (_request, { metadata }) => metadata?.fault !== "stall" && metadata?.fault !== "cut" },
    retry: { attempts: simulated ? 2 : 3, baseMs: 250 },
    // A fault that one visitor asked for must not open a circuit for all.
    circuitBreaker: !simulated,
    fitContext: true,
    budget: {
      limits: [
        { usd: 1, per: "day", by: "address" },
        { usd: 5, per: "day" },
      ],
      prices: simulatedPrices,
    },
    timeout: simulated ? { firstTokenMs: 10_000, idleMs: 1_000 } : { totalMs: 300_000, idleMs: 60_000 },
  });
}

/** Beneath every other layer, so it sees exactly what a provider is sent. */
const reportAttempts: Layer = defineLayer("reportAttempts", (next) => async (request, call) => {
  const { model, messages } = request;
  const note = (type: string, details: object) => call?.onNote?.({ layer: "chat", type, model, ...details });
  const startedAt = performance.now();
  const end = (outcome: string) => note("attempt-end", { outcome, ms: Math.round(performance.now() - startedAt) });
  note("attempt", { newest: messages.at(-1), messages: messages.length });
  try {
    const result = await next(request, call);
    end("ok");
    return result;
  } catch (error) {
    end(classify(error).kind);
    throw error;
  }
});
