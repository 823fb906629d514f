import type { RedisStores } from "@llayer/redis";
import { ConfigError } from "../config/error.js";

export interface SharedState {
  readonly stores: RedisStores;
  ping(): Promise<unknown>;
  close(): Promise<void>;
}

const answerWithinMs = 2_000;

export async function openRedis(url: string, prefix: string, onError: (error: unknown) => void): Promise<SharedState> {
  const [{ Redis }, { redisStores }] = await Promise.all([import("ioredis"), import("@llayer/redis")]);
  const client = new Redis(url, { lazyConnect: true });
  let failure: Error | undefined;
  client.on("ready", () => {
    failure = undefined;
  });
  client.on("error", (error) => {
    // Once for each outage, however often the client tries again.
    if (!failure) onError(error);
    failure = error;
  });
  try {
    await client.connect();
  } catch {
    client.disconnect();
    throw new ConfigError(`redis: could not connect (${failure?.message ?? "the connection closed"}).`);
  }
  return {
    stores: redisStores(client, { prefix }),
    ping: () => (client.status === "ready" ? client.ping() : Promise.reject(new Error("Redis is not connected."))),
    async close() {
      // QUIT is answered after the settlements that were sent before it.
      const timer = setTimeout(() => client.disconnect(), answerWithinMs);
      if (client.status === "ready") await client.quit().catch(() => {});
      clearTimeout(timer);
      client.disconnect();
    },
  };
}
