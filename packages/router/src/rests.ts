import type { Classification } from "@llayer/core";

/** Which targets have asked to be left alone. A breaker keeps a circuit for each model, so this does too. */
interface Rests {
  isResting(target: string, model: string | undefined): boolean;
  failed(target: string, model: string | undefined, failure: Classification): void;
  answered(target: string, model: string | undefined): void;
}

const unhintedRestMs = 1_000;
// A shared circuit may close before its hint runs out.
const maxRestMs = 30_000;
// Callers choose models. Forgetting a rest costs one refused attempt.
const maxRests = 1_000;

export function trackRests(): Rests {
  const endings = new Map<string, number>();
  const keyOf = (target: string, model: string | undefined): string => JSON.stringify([target, model]);
  return {
    isResting: (target, model) => endings.size > 0 && (endings.get(keyOf(target, model)) ?? 0) > performance.now(),
    failed(target, model, { kind, retryAfterMs }) {
      if (kind !== "circuit-open" && !(kind === "rate-limit" && retryAfterMs !== undefined)) return;
      const key = keyOf(target, model);
      endings.delete(key);
      endings.set(key, performance.now() + Math.min(retryAfterMs ?? unhintedRestMs, maxRestMs));
      const [oldest] = endings.keys();
      if (endings.size > maxRests && oldest !== undefined) endings.delete(oldest);
    },
    answered(target, model) {
      if (endings.size > 0) endings.delete(keyOf(target, model));
    },
  };
}
