import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findProgram } from "../../scripts/programs.mjs";
import { ask, type RedisServer, startRedis, startRedisCluster } from "./redis.js";
import { freePort, scratchFolder, startProgram, stopProgram } from "./servers.js";

/** A primary whose replica takes over when it fails. */
export interface ReplicatedRedis {
  readonly primary: RedisServer;
  readonly replica: RedisServer;
  /** The sentinels, or the cluster's primaries. */
  readonly addresses: { host: string; port: number }[];
  close(): Promise<void>;
}

const host = "127.0.0.1";
const downAfterMs = "2000";
const syncsAtOnce = ["--repl-diskless-sync-delay", "0"];

/** One primary, named "main", with one replica and three sentinels. Call it inside `describeWith("redis", ...)`. */
export function startRedisSentinel(): Promise<ReplicatedRedis> {
  return building(async (onClose) => {
    const primary = await startRedis(syncsAtOnce);
    onClose(primary.close);
    const replica = await startRedis(["--replicaof", host, String(primary.port)]);
    onClose(replica.close);
    await until(primary, "INFO replication", "state=online");
    const addresses = [];
    for (const _ of [1, 2, 3]) {
      const folder = scratchFolder();
      onClose(folder.remove);
      const port = await freePort();
      const file = join(folder.path, "sentinel.conf");
      const settings = [`monitor main ${host} ${primary.port} 2`, `down-after-milliseconds main ${downAfterMs}`];
      settings.push("failover-timeout main 5000");
      writeFileSync(file, [`bind ${host}`, `port ${port}`, ...settings.map((line) => `sentinel ${line}`)].join("\n"));
      const sentinel = await startProgram(findProgram("redis") ?? "redis-server", [file, "--sentinel"], /\+slave/);
      onClose(() => stopProgram(sentinel));
      addresses.push({ host, port });
    }
    for (const sentinel of addresses) await until(sentinel, "INFO sentinel", "sentinels=3");
    return { primary, replica, addresses };
  });
}

/** Three primaries, the first of which has a replica. Call it inside `describeWith("redis", ...)`. */
export function startReplicatedCluster(): Promise<ReplicatedRedis> {
  return building(async (onClose) => {
    const args = [...syncsAtOnce, "--cluster-node-timeout", downAfterMs];
    const { nodes, addresses, close } = await startRedisCluster(args);
    onClose(close);
    const primary = nodes[0] as RedisServer; // there are three
    const busPort = await freePort();
    const replica = await startRedis(["--cluster-enabled", "yes", "--cluster-port", String(busPort), ...args]);
    onClose(replica.close);
    for (const node of nodes) await ask(node, `CLUSTER MEET ${host} ${replica.port} ${busPort}`);
    const [, id = ""] = (await ask(primary, "CLUSTER MYID")).split("\r\n");
    await until(replica, "CLUSTER NODES", id);
    await ask(replica, `CLUSTER REPLICATE ${id}`);
    await until(primary, "INFO replication", "state=online");
    for (const node of nodes) await until(node, "CLUSTER NODES", `slave ${id}`);
    await until(replica, "CLUSTER INFO", "cluster_state:ok");
    return { primary, replica, addresses };
  });
}

async function building(
  build: (onClose: (step: () => unknown) => void) => Promise<Omit<ReplicatedRedis, "close">>,
): Promise<ReplicatedRedis> {
  const steps: (() => unknown)[] = [];
  async function close(): Promise<void> {
    for (const step of steps) await step();
  }
  try {
    return { ...(await build((step) => void steps.unshift(step))), close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function until(server: Pick<RedisServer, "port">, command: string, expected: string): Promise<void> {
  const giveUpAt = Date.now() + 30_000;
  while (!(await ask(server, command)).includes(expected)) {
    if (Date.now() > giveUpAt) throw new Error(`${command} did not show "${expected}" within 30 s.`);
    await sleep(50);
  }
}
