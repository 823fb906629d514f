import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { completionBody } from "../upstream.js";
import { loopback } from "./server-process.js";

interface Provider {
  readonly baseUrl: string;
  /** How many requests it has answered. */
  calls(): number;
  stop(): void;
}

/** The upstream of both gateways, which gives every request the same completion at once. */
export async function startProvider(): Promise<Provider> {
  const headers = { "content-type": "application/json", "content-length": Buffer.byteLength(completionBody) };
  let calls = 0;
  // Its connections must outlast the other gateway's turn.
  const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
    calls++;
    request.resume();
    response.writeHead(200, headers).end(completionBody);
  });
  await once(server.listen(0, loopback), "listening");
  const { port } = server.address() as AddressInfo; // it listens on a port
  return {
    baseUrl: `http://${loopback}:${port}/v1`,
    calls: () => calls,
    stop: () => server.close().closeAllConnections(),
  };
}
