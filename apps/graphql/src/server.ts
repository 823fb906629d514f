import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Complete } from "@llayer/core";
import { createYoga } from "graphql-yoga";
import type { Context } from "./answers.js";
import { publicError, validationKinds } from "./errors.js";
import { forOneRequest } from "./model.js";
import { queryLimits } from "./query-limits.js";
import { sameSiteOnly } from "./same-site.js";
import { schema } from "./schema.js";

interface Server {
  readonly url: string;
  /** Ends open requests, and with them their model calls. */
  close(): Promise<void>;
}

export async function startServer(complete: Complete, port: number): Promise<Server> {
  const yoga = createYoga<object, Context>({
    schema,
    context: ({ request }) => ({ complete: forOneRequest(complete), signal: request.signal }),
    plugins: [sameSiteOnly, queryLimits, validationKinds],
    maskedErrors: { maskError: publicError },
    maxRequestBodySize: 64 * 1024,
    cors: false,
    graphiql: false, // it loads from a CDN
    landingPage: false,
    logging: false, // Yoga prints whole errors, with the query in them
  });
  const server = createServer(yoga).listen(port, "127.0.0.1");
  await once(server, "listening");
  const address = server.address() as AddressInfo; // it listens on TCP
  return {
    url: `http://127.0.0.1:${address.port}/graphql`,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
