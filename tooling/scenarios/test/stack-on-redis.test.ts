import { redisStores } from "@llayer/redis";
import { stack } from "@llayer/stack";
import { Redis } from "ioredis";
import { expect, it } from "vitest";

it("takes every store that redisStores gives", () => {
  const stores = redisStores(new Redis({ lazyConnect: true, host: "127.0.0.1" }));
  const targets = [{ provider: "openai", model: "gpt-4o", apiKey: "made-up" }] as const;
  expect(() => stack({ targets, name: "shop", stores })).not.toThrow();
});
