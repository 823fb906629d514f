import { redisStores } from "@llayer/redis";
import type { StackConfig } from "@llayer/stack";

export async function openRedis(url: string): Promise<{ stores: StackConfig["stores"]; close(): void }> {
  if (!/^rediss?:\/\//.test(url)) throw new Error("REDIS_URL must begin with redis:// or rediss://.");
  const { Redis } = await import("ioredis");
  const client = new Redis(url, { lazyConnect: true, socketTimeout: 10_000 });
  client.on("error", (error) => console.error(`Redis: ${error.message}`));
  await client.connect().catch((cause) => {
    client.disconnect();
    throw new Error("Redis does not answer at REDIS_URL.", { cause });
  });
  return { stores: redisStores(client), close: () => client.disconnect() };
}
