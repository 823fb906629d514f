import { z } from "zod";
import type { TimeRange } from "../db/index.js";
import { badRequest } from "./refusal.js";

const dayMs = 86_400_000;
const maxRangeDays = 400;
const lastMs = Date.UTC(9999, 0);
const isoTime = z.union([z.iso.date(), z.iso.datetime({ offset: true })]);

function toMs(value: unknown): unknown {
  if (typeof value !== "string") return value;
  if (/^\d+$/.test(value)) return Number(value);
  return isoTime.safeParse(value).success ? Date.parse(value) : value;
}

const error = 'must be milliseconds since 1970, a date such as "2026-01-31", or a time such as "2026-01-31T09:00:00Z"';

export const time = z.preprocess(toMs, z.int({ error }).min(0, { error }).max(lastMs, { error }));
export const rangeQuery = z.strictObject({ from: time.optional(), to: time.optional() });

export function checkOrder({ from, to }: TimeRange): void {
  if (from >= to) throw badRequest(`"from" (${from}) must be before "to" (${to}).`);
}

export function rangeOf(query: z.infer<typeof rangeQuery>): TimeRange {
  // `to` is not included, and a call of this very millisecond should be.
  const { to = Date.now() + 1, from = Math.max(0, to - dayMs) } = query;
  checkOrder({ from, to });
  if (to - from > maxRangeDays * dayMs)
    throw badRequest(`The range is over ${maxRangeDays} days. Ask for it in parts.`);
  return { from, to };
}
