import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";

export const host = "127.0.0.1";

async function freePort(): Promise<number> {
  const server = createServer().listen(0, host);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo; // a string only for a pipe
  await once(server.close(), "close");
  return port;
}

/** A Redis of its own that saves nothing, or `undefined` where `redis-server` is not on the path. */
export async function startRedis(): Promise<{ readonly port: number; stop(): void } | undefined> {
  const port = await freePort();
  const args = ["--bind", host, "--port", String(port), "--save", "", "--dbfilename", `llayer-bench-${port}.rdb`];
  const child = spawn("redis-server", args, { cwd: tmpdir(), stdio: ["ignore", "pipe", "inherit"] });
  return new Promise((resolve, reject) => {
    let log = "";
    child.stdout.on("data", (bytes) => {
      log += bytes;
      if (log.includes("Ready to accept connections")) resolve({ port, stop: () => void child.kill() });
    });
    child.on("error", (error: NodeJS.ErrnoException) => (error.code === "ENOENT" ? resolve(undefined) : reject(error)));
    child.on("close", () => reject(new Error(`redis-server stopped:\n${log}`)));
  });
}
