import { accepts } from "@llayer/core/kit";

export { estimateMean, type IntervalOptions } from "@llayer/core/kit";

export const intervalRules = { confidence: accepts.number(0.5, 0.99), seed: accepts.integer(0, 2 ** 32 - 1) };

export function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
