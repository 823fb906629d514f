import { createServer, type RequestListener } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import type { ChatRequest, Complete } from "@llayer/core";
import { onTestFinished } from "vitest";
import { asRecord, asString, type Decoder, httpProvider, type ProviderOptions } from "../src/index.js";

/** A small wire format, for testing the normalizer apart from any provider. */
export const decoder: Decoder = {
  provider: "acme",
  sentinel: "[DONE]",
  read(reply) {
    function chunk(data: unknown): void {
      const { error, finish, text, tool, tokens, extra } = asRecord(data);
      if (error) reply.fail(data);
      if (finish) reply.finish(finish === "length" ? "length" : "stop");
      reply.text(asString(text) ?? "");
      if (tool) reply.toolCall(Number(asRecord(tool).at), asRecord(tool));
      if (tokens) reply.usage({ inputTokens: 1, outputTokens: Number(tokens) });
      if (extra) reply.providerData(String(extra), true);
    }
    return { chunk, body: chunk };
  },
};

export const key = "made-up-key-31415";

export function acme(options: ProviderOptions): Complete {
  const service = { name: "acme", baseUrl: {}, apiKey: { env: ["LLAYER_TEST_ACME_KEY"] }, decoder };
  return httpProvider(
    { ...service, encode: ({ messages }) => ({ path: "/chat", body: { messages } }) },
    { apiKey: key, baseUrl: "http://127.0.0.1", ...options },
  );
}

export function ask(content = "A question"): ChatRequest {
  return { model: "m", messages: [{ role: "user", content }] };
}

export function sse(...chunks: unknown[]): string {
  return chunks.map((chunk) => `data: ${typeof chunk === "string" ? chunk : JSON.stringify(chunk)}\n\n`).join("");
}

export async function serve(listener: RequestListener): Promise<{ baseUrl: string; sockets: Socket[] }> {
  const sockets: Socket[] = [];
  const server = createServer(listener).on("connection", (socket) => sockets.push(socket));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, sockets };
}
