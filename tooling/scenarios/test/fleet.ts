import { bundleWorker, type RedisServer, startRedis, type Worker, type WorkerBundle } from "@llayer/test-preset";
import { afterAll, beforeAll, expect } from "vitest";
import type * as member from "./fleet-member.js";

type Member = Worker<typeof member>;

/** Starts Redis and `size` processes for the enclosing suite. `timeoutMs` is the stores' deadline. */
export function useFleet(size: number, timeoutMs: number) {
  let bundle: WorkerBundle<typeof member>;
  const fleet = {
    redis: undefined as RedisServer,
    members: [] as Member[],
    async join() {
      const joined = bundle.start();
      await joined.run("connect", fleet.redis.port, { timeoutMs });
      return joined;
    },
    each: <T>(act: (one: Member) => Promise<T>) => Promise.all(fleet.members.map(act)),
    define: (...args: Parameters<typeof member.define>) => fleet.each((one) => one.run("define", ...args)),
    /** Every process makes `count` calls at once. Gives how many ended in each way. */
    async burst(name: string, count: number, script?: member.Script) {
      const tally: Record<string, number> = {};
      for (const outcome of (await fleet.each((one) => one.run("burst", name, count, script))).flat()) {
        tally[outcome] = (tally[outcome] ?? 0) + 1;
      }
      return tally;
    },
  };
  beforeAll(async () => {
    fleet.redis = await startRedis();
    bundle = await bundleWorker(new URL("./fleet-member.ts", import.meta.url));
    fleet.members = await Promise.all(Array.from({ length: size }, fleet.join));
  });
  afterAll(() => Promise.all([bundle?.close(), fleet.redis?.close()]));
  return fleet;
}

export const outcomeOf = async (one: Member, name: string, script?: member.Script) =>
  (await one.run("call", name, script)).outcome;

/** Redis's clock cannot be faked, so tests ask until it has done its work. */
export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: 20_000, interval: 50 });
