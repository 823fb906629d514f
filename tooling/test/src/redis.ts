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
