import { pipeline, type Transform } from "node:stream";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { onAbort } from "@llayer/core/kit";
import type { Dispatcher } from "undici";
import { openConnections } from "./connections.js";
import { ReplyBody } from "./reply-body.js";

export interface Transport {
  /** As much of `fetch` as the provider adapters use: a text body, plain headers, and no redirects. */
  readonly fetch: (url: string, init: RequestInit) => Promise<Response>;
  /** Drops every connection. */
  close(): void;
}

const ownHeaders = { "accept-encoding": "identity", "user-agent": "llayer-gateway" };
const decompressors = new Map<string, () => Transform>([
  ["gzip", createUnzip],
  ["deflate", createUnzip],
  ["br", createBrotliDecompress],
]);

/** Calls providers over kept-alive sockets, without the streams that `fetch` and `node:http` build for each call. */
export function openTransport(): Transport {
  const connections = openConnections();

  const fetch: Transport["fetch"] = (url, { method = "GET", headers, body, signal }) =>
    new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const { origin, pathname, search } = new URL(url);
      const client = connections.take(origin);
      let reply: ReplyBody | undefined;
      const stopListening = onAbort(signal ?? undefined, fail);

      function hangUp(): void {
        stopListening();
        connections.drop(client);
      }

      function fail(reason: unknown): void {
        reject(reason);
        reply?.fail(reason);
        hangUp();
      }

      const request = { path: pathname + search, method, body, headers: Object.assign({}, ownHeaders, headers) };
      // The adapters pass text and a plain object.
      client.dispatch(request as Dispatcher.DispatchOptions, {
        onConnect() {},
        onHeaders(status, fields, resume) {
          if (status < 200) return true;
          reply = new ReplyBody({ resume, hangUp });
          resolve(responseOf(status, fields, reply));
          return true;
        },
        onData: (chunk) => reply?.push(chunk) ?? true,
        onComplete() {
          stopListening();
          connections.giveBack(origin, client);
          reply?.end();
        },
        onError: fail,
      });
    });

  return { fetch, close: connections.close };
}

/** `fields` holds each header's name, then its value. */
function responseOf(status: number, fields: readonly Buffer[], body: ReplyBody): Response {
  function get(name: string): string | null {
    let found: string | null = null;
    for (let at = 0; at < fields.length; at += 2) {
      const field = fields[at];
      if (field?.length !== name.length || field.toString("latin1").toLowerCase() !== name.toLowerCase()) continue;
      const value = fields[at + 1]?.toString("latin1").trim() ?? "";
      found = found === null ? value : `${found}, ${value}`;
    }
    return found;
  }
  const response = { status, ok: status < 300, headers: { get }, body: decoded(body, get("content-encoding")) };
  return response as unknown as Response; // the adapters read only these, and take any async iterable as a body
}

/** Some proxies compress although we ask them not to. */
function decoded(body: ReplyBody, encoding: string | null): AsyncIterable<Uint8Array> {
  const decompress = decompressors.get(encoding?.toLowerCase() ?? "");
  // A failure reaches the reader through the last stream.
  return decompress ? pipeline(body, decompress(), () => {}).on("close", () => body.destroy()) : body;
}
