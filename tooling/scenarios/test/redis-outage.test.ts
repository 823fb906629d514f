import { describeWith, type RedisServer } from "@llayer/test-preset";
import { expect, it } from "vitest";
import { eventually, outcomeOf, useFleet } from "./fleet.js";

const outages = {
  stopped: { begin: (redis: RedisServer) => redis.kill(), end: (redis: RedisServer) => redis.restart() },
  frozen: { begin: (redis: RedisServer) => redis.freeze(), end: (redis: RedisServer) => redis.thaw() },
};

// Each has room for one call that is held open.
const roomForOne = {
  rateLimit: { limits: [{ requests: 1, per: "hour" }] },
  concurrency: { max: 1 },
  budget: { limits: [{ usd: 0.1, per: "month" }] },
};

const roomForAll = {
  rateLimit: { limits: [{ requests: 1e6, per: "hour" }] },
  concurrency: { max: 1e6 },
  budget: { limits: [{ usd: 1e6, per: "month" }] },
  circuitBreaker: {},
  killSwitch: { cacheMs: 20 },
  cache: {},
};

// How four calls end, two in each process. This is the table in docs/many-machines.md.
const policies = [
  ["rateLimit", undefined, { held: 2, throttled: 2 }],
  ["rateLimit", "allow", { held: 4 }],
  ["rateLimit", "refuse", { throttled: 4 }],
  ["concurrency", undefined, { held: 2, throttled: 2 }],
  ["concurrency", "allow", { held: 4 }],
  ["concurrency", "refuse", { throttled: 4 }],
  ["budget", undefined, { budget: 4 }],
  ["budget", "allow", { held: 4 }],
  ["budget", "local", { held: 2, budget: 2 }],
  ["circuitBreaker", undefined, { held: 4 }],
  ["circuitBreaker", "refuse", { "circuit-open": 4 }],
  ["killSwitch", undefined, { held: 4 }],
  ["killSwitch", "refuse", { disabled: 4 }],
] as const;

// A call that hangs never lets `stopLoad` or `burst` answer, and an unhandled rejection ends its process.
describeWith("redis", "two processes under load", () => {
  const fleet = useFleet(2, 500);

  it.each(Object.entries(outages))("follow each policy while Redis is %s, then recover", async (outage, redis) => {
    const loaded = Object.keys(roomForAll).map((kind) => `${outage}-load-${kind}`);
    for (const [kind, options] of Object.entries(roomForAll)) {
      await fleet.define(`${outage}-load-${kind}`, kind, options);
    }
    const anyStoreFailed = async () =>
      (await fleet.each((one) => Promise.all(loaded.map((name) => one.run("call", name)))))
        .flat()
        .some((result) => result.storeFailed);
    const [first, second] = fleet.members;
    const engaged = `${outage}-engaged`;
    await fleet.define(engaged, "killSwitch", { cacheMs: 1 });
    await first.run("ask", engaged, "engage");
    await eventually(() => fleet.burst(engaged, 1)).toEqual({ disabled: 2 });
    await fleet.each((one) => one.run("startLoad", loaded, 3));
    await eventually(anyStoreFailed).toBe(false);

    await redis.begin(fleet.redis);

    await Promise.all(
      policies.map(async ([kind, whenStoreFails, expected]) => {
        const name = `${outage}-${kind}-${whenStoreFails}`;
        await fleet.define(name, kind, { ...roomForOne[kind], whenStoreFails });
        expect.soft(await fleet.burst(name, 2, { provider: "hold" }), name).toEqual(expected);
      }),
    );
    expect(await fleet.burst(engaged, 1)).toEqual({ disabled: 2 });
    expect(await first.run("call", `${outage}-load-cache`)).toEqual({ outcome: "answered", storeFailed: true });
    await fleet.each((one) => one.run("release"));
    for (const seen of await fleet.each((one) => one.run("stopLoad"))) {
      expect(seen.filter((outcome) => outcome !== "cached").sort()).toEqual(["answered", "budget"]);
    }
    await fleet.each((one) => one.run("startLoad", loaded, 3));

    await redis.end(fleet.redis);

    await eventually(anyStoreFailed).toBe(false);
    await fleet.each((one) => one.run("stopLoad"));
    await eventually(() => outcomeOf(second, `${outage}-load-cache`)).toBe("cached");
    // Shared again, and a call that was refused during the outage has left nothing behind.
    for (const name of [`${outage}-budget-undefined`, `${outage}-concurrency-refuse`, `${outage}-rateLimit-refuse`]) {
      await eventually(() => outcomeOf(first, name, { provider: "hold" })).toBe("held");
      expect(await outcomeOf(second, name), name).toMatch(/^(budget|throttled)$/);
    }
    await first.run("release");
  });
});
