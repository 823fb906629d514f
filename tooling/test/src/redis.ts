import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { findProgram } from "../../scripts/programs.mjs";
import { freePort, scratchFolder, startProgram, stopProgram } from "./servers.js";

export interface RedisServer {
  readonly port: number;
  readonly url: string;
  /** SIGSTOP: connections stay open, and nothing is answered. */
  freeze(): void;
  thaw(): void;
  kill(): Promise<void>;
  /** Starts again on the same port, empty unless it was told to persist. */
  restart(): Promise<void>;
  close(): Promise<void>;
}

/** Call it inside `describeWith("redis", ...)`. */
export async function startRedis(extraArgs: readonly string[] = []): Promise<RedisServer> {
  const folder = scratchFolder();
  const port = await freePort();
  const args = ["--bind", "127.0.0.1", "--port", String(port), "--dir", folder.path, "--save", "", ...extraArgs];
  const start = () => startProgram(findProgram("redis") ?? "redis-server", args, /Ready to accept connections/);
  let child = await start();
  return {
    port,
    url: `redis://127.0.0.1:${port}`,
    freeze: () => void child.kill("SIGSTOP"),
    thaw: () => void child.kill("SIGCONT"),
    kill: () => stopProgram(child),
    async restart() {
      await stopProgram(child);
      child = await start();
    },
    async close() {
      await stopProgram(child);
      folder.remove();
    },
  };
}

export interface RedisCluster {
  readonly nodes: readonly RedisServer[];
  /** For `new Cluster(addresses)`. */
  readonly addresses: { host: string; port: number }[];
  close(): Promise<void>;
}

const slotRanges = ["0 5460", "5461 10922", "10923 16383"];

/** Three primaries that share the slots. Call it inside `describeWith("redis", ...)`; it takes a few seconds. */
export async function startRedisCluster(extraArgs: readonly string[] = []): Promise<RedisCluster> {
  const nodes: RedisServer[] = [];
  const close = async (): Promise<void> => void (await Promise.all(nodes.map((node) => node.close())));
  try {
    for (const slots of slotRanges) {
      // The bus listens where `--bind` says. Its default port, 10,000 higher, may be taken or out of range.
      const busPort = await freePort();
      const node = await startRedis(["--cluster-enabled", "yes", "--cluster-port", String(busPort), ...extraArgs]);
      const earlier = [...nodes];
      nodes.push(node);
      await ask(node, `CLUSTER SET-CONFIG-EPOCH ${nodes.length}`);
      await ask(node, `CLUSTER ADDSLOTSRANGE ${slots}`);
      for (const other of earlier) await ask(other, `CLUSTER MEET 127.0.0.1 ${node.port} ${busPort}`);
    }
    const giveUpAt = Date.now() + 20_000;
    for (const node of nodes) {
      while (!(await ask(node, "CLUSTER INFO")).includes("cluster_state:ok")) {
        if (Date.now() > giveUpAt) throw new Error("The Redis cluster did not form within 20 s.");
        await sleep(50);
      }
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { nodes, addresses: nodes.map(({ port }) => ({ host: "127.0.0.1", port })), close };
}

/** Sends one command, and gives the start of its raw reply. */
export async function ask({ port }: Pick<RedisServer, "port">, command: string): Promise<string> {
  const socket = connect(port, "127.0.0.1");
  try {
    socket.write(`${command}\r\n`);
    const reply = String(await once(socket, "data"));
    if (reply.startsWith("-")) throw new Error(`Redis refused ${command}: ${reply}`);
    return reply;
  } finally {
    socket.destroy();
  }
}
