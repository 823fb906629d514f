import type { Usage } from "@llayer/core";
import { isRecord, type Totals } from "@llayer/core/kit";

export interface MapProgress {
  /** Items that have settled, failures included. */
  readonly done: number;
  readonly failed: number;
  /** Known for an array or a set. */
  readonly total?: number;
  /** Of the results so far, where every one carries it, as a completion does. */
  readonly usage?: Usage;
  /** In US dollars, likewise. */
  readonly cost?: number;
}

export function sizeOf(items: unknown): number | undefined {
  if (Array.isArray(items)) return items.length;
  return items instanceof Set || items instanceof Map ? items.size : undefined;
}

/** The usage and cost that a result of any type carries. */
export function spentOn(value: unknown): Totals {
  if (!isRecord(value)) return {};
  const { usage, cost } = value;
  return { usage: isUsage(usage) ? usage : undefined, cost: typeof cost === "number" ? cost : undefined };
}

function isUsage(value: unknown): value is Usage {
  return isRecord(value) && typeof value.inputTokens === "number" && typeof value.outputTokens === "number";
}
