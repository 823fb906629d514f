import type { AddressInfo, Socket } from "node:net";
import { checkOptions } from "@llayer/core/kit";
import { type Fault, type FaultDetails, readFault } from "./faults.js";
import { handle } from "./handler.js";
import { ledger, type SimulatorTotals } from "./ledger.js";
import { optionRules, type SimulatorOptions } from "./options.js";
import type { ServedRequest, SimulatorRequest } from "./request.js";

export interface Simulator {
  /** Ends in "/v1". */
  readonly baseUrl: string;
  /** The same without "/v1", as Anthropic's SDK takes it. */
  readonly origin: string;
  /** The latest requests, oldest first. */
  readonly requests: readonly ServedRequest[];
  readonly totals: SimulatorTotals;
  readonly openRequests: number;
  /** Idle keep-alive connections count too. */
  readonly openSockets: number;
  /** Queues one fault for each of the next requests. */
  fail(...faults: readonly Fault[]): void;
  /** Fails every request, after those queued, until `heal`. */
  outage(fault: Fault): void;
  /** Ends an outage and empties the queue. */
  heal(): void;
  /** Drops every connection and frees the port. It may be called more than once. */
  close(): Promise<void>;
}

/**
 * Starts a provider on 127.0.0.1 that speaks OpenAI's and Anthropic's APIs, and fails on demand. It needs Node.
 *
 * @example
 * const provider = await simulator({ latencyMs: 200, tokensPerSecond: 50 });
 * provider.fail("rate-limit", { type: "cut", afterTokens: 3 });
 */
export async function simulator(options: SimulatorOptions = {}): Promise<Simulator> {
  checkOptions("simulator", options, optionRules);
  const { faults = [], port = 0, maxLogged = 1_000 } = options;
  let queue = typeof faults === "function" ? [] : faults.map(readFault);
  let lasting: FaultDetails | undefined;
  function faultFor(request: SimulatorRequest): FaultDetails | undefined {
    const fault = queue.shift() ?? lasting ?? (typeof faults === "function" ? faults(request) : undefined);
    return fault === undefined ? undefined : readFault(fault);
  }

  const log = ledger(maxLogged);
  const sockets = new Set<Socket>();
  const { createServer } = await import("node:http");
  // Clients give up idle connections first, so none is closed just as it is reused.
  const server = createServer({ noDelay: true, keepAliveTimeout: 120_000 }, (incoming, response) => {
    handle({ options, log, faultFor }, incoming, response).catch(() => response.destroy());
  });
  server.on("connection", (socket) => {
    sockets.add(socket);
    socket.once("close", () => sockets.delete(socket));
  });
  await new Promise<void>((resolve, reject) => {
    server.once("error", reject).listen({ port, host: "127.0.0.1", backlog: 4_096 }, resolve);
  });
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`; // it listens on TCP

  async function shutDown(): Promise<void> {
    for (const entry of log.open) entry.outcome = "dropped";
    const closings = [...sockets].map((socket) => new Promise((closed) => socket.once("close", closed).destroy()));
    await Promise.all([new Promise((closed) => server.close(closed)), ...closings]);
  }
  let closing: Promise<void> | undefined;

  return {
    baseUrl: `${origin}/v1`,
    origin,
    requests: log.entries,
    get totals() {
      return { ...log.totals };
    },
    get openRequests() {
      return log.open.size;
    },
    get openSockets() {
      return sockets.size;
    },
    fail(...added) {
      queue = queue.concat(added.map(readFault));
    },
    outage(fault) {
      lasting = readFault(fault);
    },
    heal() {
      queue = [];
      lasting = undefined;
    },
    close() {
      closing ??= shutDown();
      return closing;
    },
  };
}
