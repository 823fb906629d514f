import { Agent as HttpAgent, request as httpRequest, type IncomingMessage } from "node:http";
import { Agent as HttpsAgent, request as httpsRequest } from "node:https";
import { pipeline, type Readable, type Transform } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";

export interface Transport {
  /** As much of `fetch` as the provider adapters use: a text body, plain headers, and no redirects. */
  readonly fetch: (url: string, init: RequestInit) => Promise<Response>;
  /** Drops every connection. */
  close(): void;
}

const idleSocketMs = 15_000;
const decompressors = new Map<string, () => Transform>([
  ["gzip", createUnzip],
  ["deflate", createUnzip],
  ["br", createBrotliDecompress],
]);

/** Calls providers over kept-alive sockets, without the web streams that the global `fetch` builds for each call. */
export function openTransport(): Transport {
  const pooling = { keepAlive: true, timeout: idleSocketMs, maxFreeSockets: 1_024 };
  const [plain, secure] = [new HttpAgent(pooling), new HttpsAgent(pooling)];

  const fetch: Transport["fetch"] = (url, { method, headers, body, signal }) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const address = new URL(url);
      const isSecure = address.protocol === "https:";
      const outgoing = (isSecure ? httpsRequest : httpRequest)(
        address,
        {
          method,
          agent: isSecure ? secure : plain,
          // The adapters pass a plain object.
          headers: { "accept-encoding": "identity", "user-agent": "llayer-gateway", ...(headers as object) },
        },
        (incoming) => resolve(responseOf(incoming)),
      );
      outgoing.on("error", reject);
      if (signal) {
        const abort = (): void => {
          reject(signal.reason);
          outgoing.destroy();
        };
        signal.addEventListener("abort", abort);
        outgoing.on("close", () => signal.removeEventListener("abort", abort));
      }
      outgoing.end(body ?? undefined);
    });

  return {
    fetch,
    close() {
      plain.destroy();
      secure.destroy();
    },
  };
}

function responseOf(incoming: IncomingMessage): Response {
  const status = incoming.statusCode ?? 0;
  const get = (name: string): string | null => incoming.headers[name.toLowerCase()]?.toString() ?? null;
  const response = { status, ok: status >= 200 && status < 300, headers: { get }, body: decoded(incoming) };
  return response as unknown as Response; // the adapters read only these, and take any async iterable as a body
}

/** Some proxies compress although we ask them not to. */
function decoded(incoming: IncomingMessage): Readable {
  const decompress = decompressors.get(incoming.headers["content-encoding"]?.toLowerCase() ?? "");
  // A failure reaches the reader through the last stream.
  return decompress ? pipeline(incoming, decompress(), () => {}) : incoming;
}
