import type { Usage } from "@llayer/core";

export interface MapProgress {
  /** Items that have settled, failures included. */
  readonly done: number;
  readonly failed: number;
  /** Known for an array or a set. */
  readonly total?: number;
  /** Of the work so far, failed items included, where every result carries it, as a completion does. */
  readonly usage?: Usage;
  /** In US dollars, likewise. */
  readonly cost?: number;
}

export function sizeOf(items: unknown): number | undefined {
  if (Array.isArray(items)) return items.length;
  return items instanceof Set || items instanceof Map ? items.size : undefined;
}
