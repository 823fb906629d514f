import type { Cluster, Redis } from "ioredis";
import { failoverSeeker } from "./failover.js";
import { slotOf } from "./keys.js";

export type Client = Redis | Cluster;

/** An operation that ioredis holds, or that waits for the first connection. */
export interface Pending {
  /** Turns any copy that ioredis sends from now on into one that does nothing. */
  disarm(): void;
  fail(reason: string): void;
}

/** What is known of a client's health. All stores on one client share it. */
interface Connection {
  /** Until the first connection is made, fails or outlasts a deadline. */
  isStarting: boolean;
  /** What to send when it is made. */
  readonly waiting: Set<() => void>;
  readonly pending: Set<Pending>;
  /** By server, the commands that were given up on and are still unanswered. While it has any, it counts as frozen. */
  readonly overdue: Map<string, Set<Pending>>;
  serverOf(key: string): string;
  /** Looks for a replica that has taken over from a frozen node. */
  seekFailover(): void;
  /** A command is also late while its slot is being moved. A node that answers a ping is not frozen. */
  recheck(server: string): void;
}

const connections = new WeakMap<Client, Connection>();

export function connectionOf(client: Client): Connection {
  const connection = connections.get(client) ?? watch(client);
  connections.set(client, connection);
  return connection;
}

function watch(client: Client): Connection {
  const cluster = "slots" in client ? client : undefined;
  const pinged = new WeakSet<Redis>();
  const connection: Connection = {
    isStarting: ["wait", "connecting", "connect"].includes(client.status),
    waiting: new Set(),
    pending: new Set(),
    overdue: new Map(),
    serverOf: (key) => cluster?.slots[slotOf(key)]?.[0] ?? "",
    seekFailover: failoverSeeker(client),
    recheck(server) {
      const node = cluster?.nodes().find(({ options }) => `${options.host}:${options.port}` === server);
      if (!node || pinged.has(node)) return;
      pinged.add(node);
      void node
        .ping()
        .then(() => connection.overdue.delete(server), Boolean)
        .finally(() => pinged.delete(node));
    },
  };

  client.on("ready", () => {
    connection.isStarting = false;
    for (const send of connection.waiting) send();
  });
  client.on("close", () => {
    connection.isStarting = false;
    connection.overdue.clear();
    for (const pending of connection.pending) pending.fail("the connection closed");
  });

  // Other nodes may still answer, so nothing is failed here.
  const watchNode = (node: Redis): void =>
    void node.on("close", () => {
      for (const pending of connection.pending) pending.disarm();
    });
  cluster?.nodes().forEach(watchNode);
  cluster?.on("+node", watchNode);
  return connection;
}
