import { describeWith, startRedis, startRedisCluster } from "@llayer/test-preset";
import { checkStore } from "@llayer/testing";
import { Cluster, Redis } from "ioredis";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { redisStores } from "./index.js";
import { keyNamer, slotOf } from "./keys.js";

const hostile = ["", "}", "{}", "a}{b", "a:b", "a%003ab", "*", "\ud800", "\ud801", "__proto__", "x".repeat(5000)];
const lease = { key: "", id: "a", leaseMs: 60_000 };

it("refuses what is not a client, and bad options", () => {
  const client = new Redis({ lazyConnect: true, host: "127.0.0.1" });
  expect(() => redisStores("redis://127.0.0.1" as never)).toThrow(/must be an ioredis client/);
  expect(() => redisStores(client, { prefix: "{app}" })).toThrow(/"prefix" must be .* no \{ or \}/);
  expect(() => redisStores(client, { timeoutMs: 0 })).toThrow(/"timeoutMs"/);
});

describeWith("redis", "on one server", () => {
  it("keeps every contract, and leaves no key but flags without an expiry or a version", async () => {
    const server = await startRedis();
    const client = new Redis(server.url, { keyPrefix: "app:", stringNumbers: true });
    const inspector = new Redis(server.url);
    onTestFinished(async () => {
      client.disconnect();
      inspector.disconnect();
      await server.close();
    });
    await checkStore(redisStores(client, { timeoutMs: 5000 }));

    const kinds = new Set<string | undefined>();
    for (const key of await inspector.keys("*")) {
      const kind = /^app:llayer:v1:\{(\w+):[^{}]*\}[^{}]*$/.exec(key)?.[1];
      kinds.add(kind);
      expect([key, (await inspector.pttl(key)) === -1]).toEqual([key, kind === "flags"]);
    }
    expect(kinds).not.toContain(undefined);
    expect([...kinds]).toEqual(expect.arrayContaining(["breakers", "budgets", "cache", "conversations", "limits"]));
  }, 30_000);
});

describeWith("redis", "on a cluster of three", () => {
  let cluster: Awaited<ReturnType<typeof startRedisCluster>>;
  let client: Cluster;
  beforeAll(async () => {
    cluster = await startRedisCluster();
    client = new Cluster(cluster.addresses);
    client.on("error", () => undefined);
  }, 30_000);
  afterAll(async () => {
    client.disconnect();
    await cluster.close();
  });

  it("keeps every contract, using every node", async () => {
    await checkStore(redisStores(client, { timeoutMs: 5000 }));
    const sizes = await Promise.all(client.nodes("master").map((node) => node.dbsize()));
    expect(sizes.filter((size) => size > 0)).toHaveLength(3);
  }, 30_000);

  it("keeps any names and keys apart, and in their slot", async () => {
    const { limits } = redisStores(client);
    const charges = hostile.map((key) => ({ key, amount: 1, capacity: 1, windowMs: 60_000 }));
    for (const name of hostile) {
      expect(await limits.reserveLimits(name, { id: name, leaseMs: 1000, charges })).toEqual({ granted: true });
      expect(await limits.reserveLimits(name, { id: "b", leaseMs: 0, charges })).toMatchObject({ granted: false });
      const key = keyNamer("llayer")("limits", [name], name);
      expect(slotOf(key)).toBe(await client.cluster("KEYSLOT", key));
    }
  });

  it.each([
    ["freeze", "thaw"],
    ["kill", "restart"],
  ] as const)(
    "fails only the names on one node after a %s, and recovers after a %s",
    async (harm, cure) => {
      const { limits } = redisStores(client, { timeoutMs: 500 });
      const tryAll = () =>
        Promise.allSettled(Array.from({ length: 30 }, async (_, index) => limits.acquireSlot(`n${index}`, lease, 1)));
      const statuses = async () => (await tryAll()).map(({ status }) => status);
      expect(await statuses()).not.toContain("rejected");
      await cluster.nodes[0]?.[harm]();
      const first = await statuses();
      expect(new Set(first)).toEqual(new Set(["fulfilled", "rejected"]));
      expect(await statuses()).toEqual(first);
      await cluster.nodes[0]?.[cure]();
      await expect.poll(statuses, { timeout: 15_000 }).not.toContain("rejected");
    },
    30_000,
  );
});
