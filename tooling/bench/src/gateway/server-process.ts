import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import type { AddressInfo } from "node:net";

export const loopback = "127.0.0.1";

export interface ServerProcess {
  readonly port: number;
  /** The processor time that all its threads have used, in microseconds. */
  cpuTime(): Promise<number>;
  /** Asks it to end, and kills it if it has not within a few seconds. */
  stop(): Promise<void>;
}

const startLimitMs = 30_000;
const stopLimitMs = 5_000;

// Runs before each server. Portkey has no setting for its address, and would listen on every interface.
const preload = `
  import { Server } from "node:net";
  const { listen } = Server.prototype;
  Server.prototype.listen = function (...given) {
    this.once("listening", () => process.send(this.address()));
    const callback = given.find((value) => typeof value === "function");
    return listen.call(this, { host: "${loopback}", port: 0 }, callback);
  };
  process.on("message", () => process.send(process.cpuUsage()));
  // The channel closes however the benchmark ends, even if it is killed.
  process.on("disconnect", () => process.exit(1));
  process.channel.unref();`;

/** Runs a Node program on a free loopback port, with none of our environment. */
export async function startServer(args: readonly string[], cwd: string): Promise<ServerProcess> {
  const child = spawn(process.execPath, ["--import", `data:text/javascript,${encodeURIComponent(preload)}`, ...args], {
    cwd,
    env: { NODE_ENV: "production" },
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const ended = new Promise<void>((resolve) => child.once("exit", () => resolve()).on("error", () => resolve()));

  async function nextMessage<Message>(): Promise<Message> {
    const heard = once(child, "message", { signal: AbortSignal.timeout(startLimitMs) });
    const [message] = await Promise.race([heard, ended.then(() => assert.fail(`${args[0]} has ended.`))]);
    return message;
  }

  async function stop(): Promise<void> {
    child.kill("SIGTERM");
    const timer = setTimeout(() => child.kill("SIGKILL"), stopLimitMs);
    await ended;
    clearTimeout(timer);
  }

  async function cpuTime(): Promise<number> {
    child.send("cpu");
    const { user, system } = await nextMessage<NodeJS.CpuUsage>();
    return user + system;
  }

  try {
    const { address, port } = await nextMessage<AddressInfo>();
    assert.equal(address, loopback, `${args[0]} listens on ${address}, and must stay on ${loopback}.`);
    return { port, cpuTime, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
