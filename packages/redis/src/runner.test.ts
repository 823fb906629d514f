import { once } from "node:events";
import { connect, createServer } from "node:net";
import { describeWith } from "@llayer/test-preset";
import { expect, it, onTestFinished } from "vitest";
import { clientOf, serverAndClient } from "../test/server.js";
import { redisStores } from "./index.js";

const take = (limits, id, capacity = 100) =>
  limits.reserveLimits("n", { id, leaseMs: 0, charges: [{ key: "k", amount: 1, capacity, windowMs: 60_000 }] });
const counted = async (client) =>
  JSON.parse(await client.get("llayer:v1:{limits:n}:counter:k")).reduce((sum, [, amount]) => sum + amount, 0);

describeWith("redis", "the connection", () => {
  it.each([false, true])("waits for the first connection, and admits 100 of 1,000 (lazy: %s)", async (lazy) => {
    const { server } = await serverAndClient();
    const { limits } = redisStores(clientOf(server.port, lazy));
    const verdicts = await Promise.all(Array.from({ length: 1000 }, (_, index) => take(limits, `${index}`)));
    expect(verdicts.filter(({ granted }) => granted)).toHaveLength(100);
  });

  it("does not take a blocked event loop for a timeout", async () => {
    const { client } = await serverAndClient();
    const answer = take(redisStores(client, { timeoutMs: 300 }).limits, "a");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);
    expect(await answer).toEqual({ granted: true });
  });

  it("sends a frozen server only releases after the first timeout, and recovers", async () => {
    const { server, client } = await serverAndClient();
    const { limits } = redisStores(client, { timeoutMs: 300 });
    const lease = { key: "", id: "a", leaseMs: 60_000 };
    await take(limits, "a");
    await limits.releaseSlot("n", lease);
    server.freeze();
    await expect(limits.acquireSlot("n", lease, 1)).rejects.toThrow("no answer within timeoutMs (300 ms)");
    await expect(limits.releaseSlot("n", lease)).rejects.toThrow("stopped answering");
    for (let index = 0; index < 50; index++) await expect(take(limits, "b")).rejects.toThrow("stopped answering");
    server.thaw();
    await expect.poll(() => limits.acquireSlot("n", { ...lease, id: "b" }, 1), { timeout: 3000 }).toBe("granted");
    expect(await counted(client)).toBe(1);
  });

  it("queues nothing while the server is down, and loads its scripts again afterwards", async () => {
    const { server, client } = await serverAndClient();
    const { limits } = redisStores(client);
    await take(limits, "a");
    await Promise.all([new Promise((resolve) => client.once("close", resolve)), server.kill()]);
    for (let index = 0; index < 50; index++) await expect(take(limits, "b")).rejects.toThrow("not connected");
    await Promise.all([new Promise((resolve) => client.once("ready", resolve)), server.restart()]);
    await take(limits, "c");
    expect(await counted(client)).toBe(1);
  });

  it("applies an operation once when its reply is lost and ioredis sends it again", async () => {
    const { server } = await serverAndClient();
    let losesReply = false;
    const proxy = createServer((socket) => {
      const upstream = connect(server.port, "127.0.0.1").on("error", () => socket.destroy());
      socket.on("error", () => undefined).on("close", () => upstream.destroy());
      socket.pipe(upstream).on("data", (reply) => {
        if (losesReply) socket.destroy();
        else socket.write(reply);
        losesReply = false;
      });
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void proxy.close());
    await once(proxy, "listening");
    const client = clientOf((proxy.address() as { port: number }).port);
    const { limits } = redisStores(client);
    await take(limits, "a");
    losesReply = true;
    await expect(take(limits, "b")).rejects.toThrow("the connection closed");
    expect(await counted(client)).toBe(2);
    expect(await client.info("errorstats")).toContain("errorstat_ABANDONED:count=1");
  });
});
