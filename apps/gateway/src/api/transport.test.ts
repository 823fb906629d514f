import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createNetServer } from "node:net";
import { gzipSync } from "node:zlib";
import { openai } from "@llayer/providers-openai";
import { simulator } from "@llayer/testing";
import { expect, it, onTestFinished, vi } from "vitest";
import { openTransport } from "./transport.js";

const request = { model: "gpt-4o-mini", messages: [{ role: "user" as const, content: "Hello" }] };

function adapter(baseUrl: string) {
  const transport = openTransport();
  onTestFinished(transport.close);
  return openai({ baseUrl, apiKey: "made-up", fetch: transport.fetch });
}

async function simulated(options = {}) {
  const provider = await simulator({ reply: "one two three four", ...options });
  onTestFinished(provider.close);
  return { provider, complete: adapter(provider.baseUrl) };
}

async function served(status: number, headers: Record<string, string>, body: Uint8Array | string = "") {
  const paths: unknown[] = [];
  const server = createServer((incoming, outgoing) => {
    paths.push(incoming.url);
    outgoing.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { paths, complete: adapter(`http://127.0.0.1:${(server.address() as { port: number }).port}/v1`) };
}

it("keeps its sockets for later calls, streamed or not", async () => {
  const { provider, complete } = await simulated();
  for (let count = 0; count < 5; count++) {
    expect((await complete(request)).text).toBe("one two three four");
    expect((await complete(request, { onEvent() {} })).text).toBe("one two three four");
  }
  await vi.waitFor(() => expect(provider.openRequests).toBe(0));
  expect([1, 2]).toContain(provider.openSockets);
});

it.each([{ latencyMs: 60_000 }, { tokensPerSecond: 0.1 }])("hangs up on abort with %o", async (options) => {
  const { provider, complete } = await simulated(options);
  const controller = new AbortController();
  const reply = complete(request, { signal: controller.signal, onEvent() {} });
  await vi.waitFor(() => expect(provider.openRequests).toBe(1));
  controller.abort("gone");
  await expect(reply).rejects.toBe("gone");
  await vi.waitFor(() => expect(provider.openSockets).toBe(0));
});

it("reads a reply that was compressed unasked, and fails on a broken one", async () => {
  const headers = { "content-type": "application/json", "content-encoding": "gzip" };
  const zipped = gzipSync(JSON.stringify({ choices: [{ message: { content: "café" }, finish_reason: "stop" }] }));
  expect((await (await served(200, headers, zipped)).complete(request)).text).toBe("café");
  await expect((await served(200, headers, zipped.subarray(0, 20))).complete(request)).rejects.toMatchObject({
    kind: "network",
  });
});

it("follows no redirect", async () => {
  const { paths, complete } = await served(307, { location: "/elsewhere" });
  await expect(complete(request)).rejects.toMatchObject({ status: 307 });
  expect(paths).toEqual(["/v1/chat/completions"]);
});

it("shows the adapters a wait hint and a refused connection", async () => {
  const { complete } = await served(429, { "Retry-After": "7" }, "{}");
  await expect(complete(request)).rejects.toMatchObject({ kind: "rate-limit", retryAfterMs: 7_000 });
  const closed = await simulated();
  await closed.provider.close();
  await expect(closed.complete(request)).rejects.toMatchObject({ kind: "network", retryable: true });
});

it.each(["keep-alive", "close"])(
  "holds the provider back for a slow reader, and loses nothing (%s)",
  async (connection) => {
    const megabyte = Buffer.alloc(2 ** 20, "x");
    let sent = 0;
    const server = createServer(async (_incoming, outgoing) => {
      outgoing.writeHead(200, { connection });
      for (; sent < 24; sent++) if (!outgoing.write(megabyte)) await once(outgoing, "drain");
      outgoing.end();
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const transport = openTransport();
    onTestFinished(() => void server.close());
    onTestFinished(transport.close);
    const { body } = await transport.fetch(`http://127.0.0.1:${(server.address() as { port: number }).port}/`, {});
    for (let turn = 0; turn < 200; turn++) await new Promise(setImmediate);
    expect(sent).toBeLessThan(16);
    let received = 0;
    for await (const chunk of body as unknown as AsyncIterable<Uint8Array>) received += chunk.length;
    expect(received).toBe(24 * 2 ** 20);
  },
);

it("gives the whole of a large reply whose socket closes while it is unread", async () => {
  const size = 65_537;
  let closed: Promise<unknown> | undefined;
  const server = createNetServer((socket) => {
    closed = once(socket, "finish");
    socket.once("data", () => socket.end(`HTTP/1.1 200 OK\r\nconnection: close\r\n\r\n${"x".repeat(size)}`));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const transport = openTransport();
  onTestFinished(() => void server.close());
  onTestFinished(transport.close);
  const { body } = await transport.fetch(`http://127.0.0.1:${(server.address() as { port: number }).port}/`, {});
  await closed;
  for (let turn = 0; turn < 100; turn++) await new Promise(setImmediate);
  let received = 0;
  for await (const chunk of body as unknown as AsyncIterable<Uint8Array>) received += chunk.length;
  expect(received).toBe(size);
});
