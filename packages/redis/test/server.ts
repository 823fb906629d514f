import { type RedisServer, startRedis } from "@llayer/test-preset";
import { Redis } from "ioredis";
import { onTestFinished } from "vitest";
import { armedFuse, evaluate } from "../src/evaluate.js";
import type { Run } from "../src/script.js";

/** A server and a client that is still connecting, for the running test. */
export async function serverAndClient(): Promise<{ server: RedisServer; client: Redis }> {
  const server = await startRedis();
  onTestFinished(() => server.close());
  return { server, client: clientOf(server.port) };
}

export function clientOf(port: number, lazyConnect = false): Redis {
  const client = new Redis({ host: "127.0.0.1", port, lazyConnect, retryStrategy: () => 20 });
  client.on("error", () => undefined);
  onTestFinished(() => client.disconnect());
  return client;
}

/** Runs the real scripts on the real server, but tells them the time. */
export function runAt(client: Redis, now: () => number): Run {
  return (operation) => {
    const script = operation.script.replace("redis.call('TIME')", "input.time");
    const time = [Math.floor(now() / 1000), (now() % 1000) * 1000];
    return evaluate(client, { ...operation, script, input: { ...operation.input, time } }, armedFuse());
  };
}
