import { buildConnector, Client } from "undici";

/** Sockets to providers, each lent to one call at a time. */
interface Connections {
  take(origin: string): Client;
  /** For a connection whose reply has come whole. */
  giveBack(origin: string, client: Client): void;
  /** Hangs up. */
  drop(client: Client): void;
  close(): void;
}

const idleSocketMs = 15_000;
const mostIdleOfOrigin = 1_024;

/** undici's own pool searches all its connections for each call, and opens a new one after each abort. */
export function openConnections(): Connections {
  const options: Client.Options = {
    // One connector, so that TLS sessions are resumed.
    connect: buildConnector({}),
    keepAliveTimeout: idleSocketMs,
    keepAliveMaxTimeout: idleSocketMs,
    // How long a model may take is for the timeout layer to say.
    headersTimeout: 0,
    bodyTimeout: 0,
  };
  const all = new Set<Client>();
  const idle = new Map<string, Client[]>();

  function drop(client: Client): void {
    if (all.delete(client)) client.destroy(() => {});
  }

  return {
    take(origin) {
      const known = idle.get(origin)?.pop();
      if (known) return known;
      const client = new Client(origin, options);
      all.add(client);
      return client;
    },
    giveBack(origin, client) {
      if (!all.has(client)) return;
      const waiting = idle.get(origin);
      if (!waiting) idle.set(origin, [client]);
      else if (waiting.length < mostIdleOfOrigin) waiting.push(client);
      else drop(client);
    },
    drop,
    close() {
      idle.clear();
      for (const client of all) drop(client);
    },
  };
}
