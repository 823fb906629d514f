import { setTimeout as sleep } from "node:timers/promises";
import { type Complete, completion } from "@llayer/core";
import { budget } from "@llayer/cost";
import { concurrency, rateLimit } from "@llayer/rate-limit";
import { redisStores } from "@llayer/redis";
import type { Cluster, Redis } from "ioredis";

export interface LoadReport {
  readonly calls: number;
  /** Calls that the provider answered, and that Redis does not hold in the end. Below 0: counted twice. */
  readonly lostCharges: number;
  readonly lostCounts: number;
  readonly longestCallMs: number;
  /** For each name, the longest time in which it got no answer. */
  readonly longestGapsMs: readonly number[];
}

/** Enough names that each node of a cluster has some of each kind. */
export const names = ["a", "b", "c", "d", "e", "f"];
const callersPerName = 2;
const usdPerCall = 0.001;
const request = { model: "m", messages: [], maxTokens: 1_000 };

/** Callers that never pause, through a rate limit, a slot and a budget that all refuse while Redis fails. */
export function startLoad(client: Redis | Cluster) {
  const stores = redisStores(client);
  let isRunning = true;
  let longestCallMs = 0;

  const loads = names.map((name) => {
    const shared = { name, whenStoreFails: "refuse" } as const;
    const tally = { admitted: 0, billed: 0, longestGapMs: 0, answeredAt: performance.now() };
    const prices = { m: { input: 0, output: 1 } };
    const spending = budget({ ...shared, limits: [{ usd: 1e6, per: "month" }], prices, store: stores.budgets });
    const paid = spending(async () => {
      tally.billed++;
      await sleep(20);
      return completion("ok", { usage: { inputTokens: 0, outputTokens: 1_000 } });
    });
    const slotted = concurrency({ ...shared, max: 1e6, store: stores.limits })(paid);
    const admitted: Complete = (...args) => {
      tally.admitted++;
      return slotted(...args);
    };
    const complete = rateLimit({ ...shared, limits: [{ requests: 1e9, per: "day" }], store: stores.limits })(admitted);

    async function caller(): Promise<void> {
      while (isRunning) {
        const startedAt = performance.now();
        const isAnswered = await complete(request).then(Boolean, () => false);
        const now = performance.now();
        longestCallMs = Math.max(longestCallMs, now - startedAt);
        tally.longestGapMs = Math.max(tally.longestGapMs, now - tally.answeredAt);
        if (isAnswered) tally.answeredAt = now;
        else await sleep(20);
      }
    }
    return { name, tally, spending, callers: Array.from({ length: callersPerName }, caller) };
  });

  async function countedRequests(name: string): Promise<number> {
    const buckets: number[][] = JSON.parse(
      (await client.get(`llayer:v1:{limits:${name}}:counter:requests%003aday%003aall`)) ?? "[]",
    );
    return buckets.reduce((sum, [, amount = 0]) => sum + amount, 0);
  }

  async function halt(): Promise<void> {
    isRunning = false;
    await Promise.all(loads.flatMap(({ callers }) => callers));
  }

  return {
    halt,
    calls: (): number => loads.reduce((sum, { tally }) => sum + tally.billed, 0),
    /** Resolves when each of these names has had ten more calls answered. */
    async flows(only = names): Promise<void> {
      const goals = loads.map(({ name, tally }) => (only.includes(name) ? tally.billed + 10 : 0));
      while (isRunning && loads.some(({ tally }, at) => tally.billed < (goals[at] ?? 0))) await sleep(20);
    },
    async report(): Promise<LoadReport> {
      await halt();
      const report = {
        calls: 0,
        lostCharges: 0,
        lostCounts: 0,
        longestCallMs,
        longestGapsMs: loads.map(({ tally }) => tally.longestGapMs),
      };
      for (const { name, tally, spending } of loads) {
        const [status] = await spending.status();
        report.calls += tally.billed;
        report.lostCharges += tally.billed - Math.round((status?.spent ?? 0) / usdPerCall);
        report.lostCounts += tally.admitted - (await countedRequests(name));
      }
      return report;
    },
  };
}
