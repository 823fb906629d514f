import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { Hono } from "hono";
import { ConfigError } from "../config/error.js";
import type { GatewayConfig } from "../config/schema.js";
import { refusals } from "./admission.js";
import type { Calls } from "./calls.js";
import { drainer } from "./drain.js";
import { refusalResponse } from "./refusal.js";

interface Listener {
  readonly url: string;
  /** Until this is called, every request gets a 503. */
  open(api: Calls, apps: readonly Hono[]): void;
  drain(cutShort: () => void): Promise<void>;
}

const headersTimeoutMs = 10_000;
// Longer than the minute for which load balancers commonly reuse a connection.
const keepAliveMs = 65_000;
const reachableAt: Readonly<Record<string, string>> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

export async function listen(config: GatewayConfig, onError: (error: unknown) => void): Promise<Listener> {
  const { host, port, bodyTimeoutMs, shutdownGraceMs } = config;
  const server = createServer({
    headersTimeout: headersTimeoutMs,
    requestTimeout: headersTimeoutMs + bodyTimeoutMs,
    connectionsCheckingInterval: 1_000,
    keepAliveTimeout: keepAliveMs,
  });
  const requests = drainer(server);
  let api: Calls | undefined;
  const app = new Hono();
  const failed = (request: Request, error: unknown): Response => {
    onError(error);
    return refusalResponse(request, refusals.failed);
  };
  app.notFound((context) => refusalResponse(context.req.raw, refusals.nowhere));
  app.onError((error, context) => failed(context.req.raw, error));

  server.on(
    "request",
    getRequestListener((request, bindings) => {
      const { incoming, outgoing } = bindings as HttpBindings; // the server is HTTP/1
      if (!api || requests.isDraining) {
        outgoing.setHeader("connection", "close");
        return refusalResponse(request, api ? refusals.stopping : refusals.starting);
      }
      requests.track(outgoing);
      if (!incoming.url?.startsWith("/v1/")) return app.fetch(request, bindings);
      return api.serve(request, incoming, outgoing).catch((error: unknown) => failed(request, error));
    }),
  );
  await once(server.listen({ port, host, backlog: 4_096 }), "listening").catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === "EADDRINUSE" ? "it is in use. Choose another with --port" : error.code;
    throw new ConfigError(`Cannot listen on ${host}, port ${port}: ${reason}.`);
  });
  server.on("error", onError);

  const bound = server.address() as AddressInfo; // it listens on a port
  const address = reachableAt[bound.address] ?? bound.address;
  return {
    url: `http://${address.includes(":") ? `[${address}]` : address}:${bound.port}`,
    open(opened, apps) {
      app.get("/", (context) => context.redirect("/admin"));
      for (const part of apps) app.route("/", part);
      api = opened;
    },
    drain: (cutShort) => requests.drain(shutdownGraceMs, cutShort),
  };
}
