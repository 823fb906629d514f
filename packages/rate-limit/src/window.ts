import type { LimitCharge } from "@llayer/core";

/** What was charged in one tenth of a window. All of it counts until a window after `lastAt`, so none leaves early. */
export interface Bucket {
  amount: number;
  lastAt: number;
}

const bucketsInWindow = 10;

/** Milliseconds until the charge fits: 0 if it does now. Buckets are oldest first. */
export function waitToFit(buckets: readonly Bucket[], charge: LimitCharge, now: number): number {
  let room = charge.capacity - charge.amount;
  for (let index = buckets.length - 1; index >= 0; index--) {
    const bucket = buckets[index] as Bucket; // in range
    room -= bucket.amount;
    if (room < 0) return Math.max(0, bucket.lastAt + charge.windowMs - now);
  }
  return 0;
}

/** Counts an amount now, and gives the bucket that holds it. */
export function addToWindow(buckets: Bucket[], amount: number, windowMs: number, now: number): Bucket {
  const latest = buckets.at(-1);
  if (latest && latest.lastAt >= now - (now % (windowMs / bucketsInWindow))) {
    latest.amount += amount;
    latest.lastAt = Math.max(latest.lastAt, now);
    return latest;
  }
  while (buckets[0] && buckets[0].lastAt + windowMs <= now) buckets.shift();
  const bucket = { amount, lastAt: now };
  buckets.push(bucket);
  return bucket;
}
