import type { FeedbackAmounts } from "@llayer/core";

// The names of the totals that `feedback` keeps are a stored format, whose version begins each one.
const v1 = "v1:";
export const totals = {
  calls: `${v1}calls`,
  errors: `${v1}errors`,
  rated: `${v1}rated`,
  priced: `${v1}priced`,
  usd: `${v1}usd`,
} as const;

/** What a lone number given to `record` is called. */
export const quality = "quality";

const steps = 1_000;
const scoreTotal = /^v1:score:(sum|\d+):([\s\S]+)$/;

/** One score of one version. */
export interface Ratings {
  count: number;
  sum: number;
  /** How often each value was given, to the nearest thousandth, so that the size does not grow with the ratings. */
  readonly counts: Map<number, number>;
}

/** What one call adds to the totals, by the key under which a later rating replaces it. */
export function ratingsOf(scores: readonly (readonly [string, number])[]): Record<string, FeedbackAmounts> {
  const entries = scores.map(([name, value]) => [
    `${v1}score:${name}`,
    { [`${v1}score:sum:${name}`]: value, [`${v1}score:${Math.round(value * steps)}:${name}`]: 1 },
  ]);
  return { ...Object.fromEntries(entries), [totals.rated]: { [totals.rated]: 1 } };
}

export function scoresIn(amounts: FeedbackAmounts): Map<string, Ratings> {
  const scores = new Map<string, Ratings>();
  for (const [total, amount] of Object.entries(amounts)) {
    const [, step, name] = scoreTotal.exec(total) ?? [];
    if (name === undefined || amount === 0) continue;
    const ratings = scores.get(name) ?? { count: 0, sum: 0, counts: new Map<number, number>() };
    scores.set(name, ratings);
    if (step === "sum") ratings.sum = amount;
    else {
      ratings.counts.set(Number(step) / steps, amount);
      ratings.count += amount;
    }
  }
  return new Map([...scores].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Adding and taking away can leave a sum a hair outside its range. */
export const meanOf = ({ sum, count }: Ratings): number => Math.max(0, Math.min(1, sum / count));
