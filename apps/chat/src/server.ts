import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { provider } from "@llayer/stack";
import { api } from "./api.js";
import { chatStack, type Target } from "./model.js";
import { openRedis } from "./redis.js";
import { type Simulators, simulatedTargets, startSimulators } from "./simulated.js";
import { site } from "./site.js";

interface ChatOptions {
  /** Default: `PORT`, or 3000. 0 takes a free one. */
  port?: number;
  /** Where `PORT`, `LLAYER_MODEL`, `REDIS_URL` and `PUBLIC_URL` are read. Default: nowhere. */
  env?: Record<string, string | undefined>;
  /** A provider of your own, in place of `LLAYER_MODEL`. */
  target?: Target;
  /** The simulators' pace. Default: 90. */
  tokensPerSecond?: number;
}

export interface Chat {
  url: string;
  /** Absent with a real model. */
  simulators?: Simulators;
  /** Ends answers in progress. It may be called more than once. */
  close(): Promise<void>;
}

export async function startChat({ env = {}, tokensPerSecond = 90, ...options }: ChatOptions = {}): Promise<Chat> {
  const port = options.port ?? Number(env.PORT || 3000);
  if (!Number.isInteger(port) || port < 0 || port > 65_535) throw new Error("PORT must be a number from 0 to 65535.");
  if (env.PUBLIC_URL && !(/^https?:/.test(env.PUBLIC_URL) && URL.canParse(env.PUBLIC_URL))) {
    throw new Error("PUBLIC_URL must be an address such as https://chat.example.com.");
  }
  const real = options.target ?? (env.LLAYER_MODEL ? provider(env.LLAYER_MODEL) : undefined);
  const redis = env.REDIS_URL ? await openRedis(env.REDIS_URL) : undefined;
  const simulators = real ? undefined : await startSimulators(tokensPerSecond);
  const targets = [...(real ? [real] : []), ...(simulators ? simulatedTargets(simulators) : [])];
  const server = createServer();

  async function close(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    server.closeAllConnections();
    await closed;
    await Promise.all([simulators?.first.close(), simulators?.spare.close()]);
    redis?.close();
  }

  try {
    const info = { simulated: !real, models: targets.map(({ model }) => model ?? "unknown") };
    const routes = api(chatStack(targets, info.simulated, redis?.stores), info);
    const app = site(routes, env.PUBLIC_URL ? new URL(env.PUBLIC_URL) : undefined);
    server.on("request", getRequestListener(app.fetch));
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    await close();
    throw error;
  }
  // A TCP server that is listening has an address of this shape.
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, simulators, close };
}
