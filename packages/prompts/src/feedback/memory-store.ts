import type { FeedbackAmounts, FeedbackStore, FeedbackVariant } from "@llayer/core";

interface Tally extends FeedbackVariant {
  readonly name: string;
  readonly totals: Map<string, number>;
  readonly latenciesMs: number[];
}

interface OpenCall {
  readonly tally: Tally;
  readonly ratings: Map<string, FeedbackAmounts>;
  expiresAt: number;
}

const maxLatencies = 1_000;

function addTo({ totals }: Tally, amounts: FeedbackAmounts, sign: 1 | -1): void {
  for (const [total, amount] of Object.entries(amounts)) totals.set(total, (totals.get(total) ?? 0) + sign * amount);
}

/** It answers at once, and keeps the latest `maxCalls` calls open. Its caller bounds the number of variants. */
export function memoryFeedbackStore(maxCalls: number): FeedbackStore {
  const tallies = new Map<string, Tally>();
  const calls = new Map<string, OpenCall>();

  function tallyOf(name: string, { prompt, version }: FeedbackVariant): Tally {
    const key = JSON.stringify([name, prompt, version]);
    const tally = tallies.get(key) ?? { name, prompt, version, totals: new Map(), latenciesMs: [] };
    tallies.set(key, tally);
    return tally;
  }

  function openCall(key: string): OpenCall | undefined {
    const call = calls.get(key);
    return call && call.expiresAt > performance.now() ? call : undefined;
  }

  return {
    open(name, { id, ttlMs, ...variant }) {
      const key = JSON.stringify([name, id]);
      const tally = tallyOf(name, variant);
      const earlier = openCall(key);
      const ratings = earlier?.tally === tally ? earlier.ratings : new Map<string, FeedbackAmounts>();
      calls.set(key, { tally, ratings, expiresAt: performance.now() + ttlMs });
      if (calls.size > maxCalls) calls.delete(calls.keys().next().value ?? key);
    },
    add(name, variant, amounts, latencyMs) {
      const tally = tallyOf(name, variant);
      addTo(tally, amounts, 1);
      if (latencyMs !== undefined && tally.latenciesMs.push(latencyMs) > maxLatencies) tally.latenciesMs.shift();
    },
    rate(name, callId, ratings) {
      const call = openCall(JSON.stringify([name, callId]));
      if (!call) return false;
      for (const [key, amounts] of Object.entries(ratings)) {
        addTo(call.tally, call.ratings.get(key) ?? {}, -1);
        addTo(call.tally, amounts, 1);
        call.ratings.set(key, amounts);
      }
      return true;
    },
    read: (name, prompt) =>
      [...tallies.values()]
        .filter((tally) => tally.name === name && tally.prompt === prompt)
        .map(({ version, totals, latenciesMs }) => ({ version, totals: Object.fromEntries(totals), latenciesMs })),
  };
}
