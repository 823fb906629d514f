import { setTimeout as sleep } from "node:timers/promises";
import {
  describeWith,
  type RedisServer,
  type ReplicatedRedis,
  startRedisSentinel,
  startReplicatedCluster,
} from "@llayer/test-preset";
import { Cluster, Redis } from "ioredis";
import { describe, expect, it, onTestFinished } from "vitest";
import { type LoadReport, names, startLoad } from "./failover-load.js";

// FAILOVER_RUNS=5 repeats each case and prints its figures, which docs/many-machines.md states.
const runs = Number(process.env.FAILOVER_RUNS ?? 0);
const options = { timeout: 180_000, repeats: Math.max(0, runs - 1) };
// The twelve callers' calls that can be on their way when a server fails.
const inFlight = 12;

const setups = {
  Sentinel: {
    start: startRedisSentinel,
    connect: ({ addresses }: ReplicatedRedis) => new Redis({ sentinels: addresses, name: "main" }),
  },
  "Sentinel and failoverDetector": {
    start: startRedisSentinel,
    connect: ({ addresses }: ReplicatedRedis) =>
      new Redis({ sentinels: addresses, name: "main", failoverDetector: true }),
  },
  Cluster: { start: startReplicatedCluster, connect: ({ addresses }: ReplicatedRedis) => new Cluster(addresses) },
};

function adminOf({ port }: Pick<RedisServer, "port">): Redis {
  const admin = new Redis({ host: "127.0.0.1", port }).on("error", () => undefined);
  onTestFinished(() => admin.disconnect());
  return admin;
}

async function underLoad(
  setup: keyof typeof setups,
  title: string,
  harm: (redis: ReplicatedRedis, load: ReturnType<typeof startLoad>) => Promise<unknown>,
): Promise<LoadReport> {
  const redis = await setups[setup].start();
  const client = setups[setup].connect(redis);
  client.on("error", () => undefined);
  const load = startLoad(client);
  onTestFinished(async () => {
    await load.halt();
    client.disconnect();
    await redis.close();
  });
  await load.flows();
  await harm(redis, load);
  await load.flows();
  const report = await load.report();
  if (runs > 0)
    console.log(`${setup}, ${title}: ${JSON.stringify(report, (_, value) => value?.toFixed?.(0) ?? value)}`);
  expect(report.longestCallMs).toBeLessThan(20_000);
  expect(report.lostCharges).toBeGreaterThanOrEqual(0);
  return report;
}

/** Resolves when the replica has all that was written before. */
async function caughtUp(primary: RedisServer): Promise<void> {
  const admin = adminOf(primary);
  await admin.set("{b}:mark", ""); // a slot of the cluster's first node
  await admin.wait(1, 0);
}

/** From now on the replica gets nothing, though it can still be promoted. */
async function cutOff(replica: RedisServer): Promise<void> {
  const admin = adminOf(replica);
  await admin.config("SET", "masterauth", "wrong");
  await admin.client("KILL", "TYPE", "master");
}

describeWith("redis", "a failover under load", () => {
  describe.each(["Sentinel", "Cluster"] as const)("with %s", (setup) => {
    it.each(["kill", "freeze"] as const)("recovers from a %s of the primary", options, async (harm) => {
      let unsent = 0;
      const report = await underLoad(setup, harm, async ({ primary }, load) => {
        const before = load.calls();
        await caughtUp(primary);
        await primary[harm]();
        unsent = load.calls() - before;
      });
      expect(Math.max(report.lostCharges, report.lostCounts)).toBeLessThanOrEqual(unsent + inFlight);
    });

    it("loses only what the replica had not been sent", options, async () => {
      let unsent = 0;
      const report = await underLoad(setup, "replica cut off", async ({ primary, replica }, load) => {
        const before = load.calls();
        await caughtUp(primary);
        await cutOff(replica);
        await Promise.all([sleep(1_000), load.flows()]);
        await primary.kill();
        unsent = load.calls() - before;
      });
      if (runs > 0) console.log(`${setup}, calls while the replica was cut off: ${unsent}`);
      for (const lost of [report.lostCharges, report.lostCounts]) {
        expect(lost).toBeGreaterThan(0);
        expect(lost).toBeLessThanOrEqual(unsent + inFlight);
      }
    });
  });

  it("loses next to nothing where the primary refuses writes without its replica", options, async () => {
    let unsent = 0;
    const report = await underLoad("Sentinel", "min-replicas-to-write", async ({ primary, replica }, load) => {
      await adminOf(primary).config("SET", "min-replicas-to-write", "1");
      const before = load.calls();
      await caughtUp(primary);
      await cutOff(replica);
      unsent = load.calls() - before;
      await sleep(1_000);
      await primary.kill();
    });
    expect(Math.max(report.lostCharges, report.lostCounts)).toBeLessThanOrEqual(unsent + 2 * inFlight);
  });

  it("loses nothing while every slot in use is moved to another node", options, async () => {
    const report = await underLoad("Cluster", "slots moved", async ({ addresses }, load) => {
      const nodes = addresses.map(adminOf);
      for (const kind of ["limits", "budgets"]) {
        for (const name of names) await moveSlot(nodes, `{${kind}:${name}}`);
        await load.flows();
      }
    });
    expect(report.lostCharges).toBe(0);
    expect(report.lostCounts).toBeLessThanOrEqual(0);
  });

  it("refuses only the name whose slot is slow to move", options, async () => {
    const report = await underLoad("Cluster", "slow move", ({ addresses }, load) =>
      moveSlot(addresses.map(adminOf), "{budgets:a}", () => Promise.all([sleep(4_000), load.flows(names.slice(1))])),
    );
    expect(report.lostCharges).toBe(0);
  });

  it.each(["Sentinel", "Sentinel and failoverDetector"] as const)(
    "follows a failover that is ordered by hand, with %s",
    options,
    async (setup) => {
      const report = await underLoad(setup, "SENTINEL FAILOVER", async ({ addresses, primary }) => {
        await adminOf(addresses[0] as RedisServer).call("SENTINEL", "FAILOVER", "main");
        const admin = adminOf(primary);
        await expect.poll(() => admin.info("replication"), { timeout: 60_000 }).toContain("role:slave");
      });
      // Without the detector, a client writes to the old primary until that is demoted.
      if (setup !== "Sentinel") expect(report.lostCharges).toBeLessThan(report.calls / 2);
    },
  );
});

/** Moves a key's slot to the next node, ten keys at a time, as `redis-cli --cluster reshard` does. */
async function moveSlot(nodes: readonly Redis[], key: string, midway?: () => Promise<unknown>): Promise<void> {
  const owns = await Promise.all(
    nodes.map((node) =>
      node.exists(key).then(
        () => true,
        () => false,
      ),
    ),
  );
  const from = nodes[owns.indexOf(true)] as Redis;
  const to = nodes[(owns.indexOf(true) + 1) % nodes.length] as Redis;
  const [slot, fromId, toId] = await Promise.all([
    from.cluster("KEYSLOT", key),
    from.cluster("MYID"),
    to.cluster("MYID"),
  ]);
  await to.cluster("SETSLOT", slot, "IMPORTING", fromId);
  await from.cluster("SETSLOT", slot, "MIGRATING", toId);
  await midway?.();
  for (let keys = ["first"]; keys.length > 0; ) {
    keys = await from.cluster("GETKEYSINSLOT", slot, 10);
    if (keys.length > 0) await from.call("MIGRATE", "127.0.0.1", to.options.port ?? 0, "", 0, 30_000, "KEYS", ...keys);
  }
  for (const node of new Set([to, from, ...nodes])) await node.cluster("SETSLOT", slot, "NODE", toId);
}
