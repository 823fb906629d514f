import { createServer } from "node:http";
import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { BedrockRuntimeClient, ConverseCommand } from "@aws-sdk/client-bedrock-runtime";
import { GoogleGenAI } from "@google/genai";
import { ChatOpenAI } from "@langchain/openai";
import { streamText } from "ai";
import OpenAI from "openai";
import { describe, expect, it } from "vitest";
import { classify } from "../index.js";

const apiKey = "made-up-key";
const messages = [{ role: "user", content: "hi" }];
async function drain(chunks) {
  for await (const chunk of await chunks) if (chunk.type === "error") throw chunk.error;
}

const clients = {
  fetch: async (url) => (await fetch(url)).text(),
  openai: (baseURL) =>
    drain(
      new OpenAI({ apiKey, baseURL, maxRetries: 0 }).chat.completions.create({ model: "m", messages, stream: true }),
    ),
  anthropic: (baseURL) =>
    drain(
      new Anthropic({ apiKey, authToken: null, baseURL, maxRetries: 0 }).messages.create({
        model: "m",
        max_tokens: 1,
        messages,
        stream: true,
      }),
    ),
  google: (baseUrl) =>
    drain(
      new GoogleGenAI({ apiKey, vertexai: false, httpOptions: { baseUrl } }).models.generateContentStream({
        model: "m",
        contents: "hi",
      }),
    ),
  ai: (baseURL) =>
    drain(
      streamText({ model: createOpenAI({ apiKey, baseURL }).chat("m"), messages, maxRetries: 0, onError() {} })
        .fullStream,
    ),
  langchain: (baseURL) =>
    drain(new ChatOpenAI({ apiKey, model: "m", maxRetries: 0, configuration: { baseURL } }).stream("hi")),
  bedrock: (endpoint) =>
    new BedrockRuntimeClient({
      endpoint,
      region: "us-east-1",
      defaultsMode: "standard",
      maxAttempts: 1,
      authSchemePreference: ["sigv4"],
      credentials: { accessKeyId: "made-up", secretAccessKey: "made-up" },
      requestHandler: { handle: handleWithFetch(endpoint) },
    }).send(new ConverseCommand({ modelId: "m", messages: [] })),
};

// The client's own transport speaks HTTP/2 only.
function handleWithFetch(url) {
  return async () => {
    const reply = await fetch(url);
    const body = new Uint8Array(await reply.arrayBuffer());
    return { response: { statusCode: reply.status, headers: Object.fromEntries(reply.headers), body } };
  };
}

/** Classifies what a client throws. With no `respond`, the port is closed before the call. */
async function thrownBy(client, respond) {
  const server = createServer((request, response) => request.resume().on("end", () => respond(response)));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${server.address().port}`;
  if (!respond) await new Promise((resolve) => server.close(resolve));
  try {
    return await clients[client](url).then(() => "no error", classify);
  } finally {
    server.close().closeAllConnections();
  }
}
const json = (status, body, headers) => (response) =>
  response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
const events = (text) => (response) => response.writeHead(200, { "content-type": "text/event-stream" }).end(text);

it.each(Object.keys(clients))("%s: a refused or reset connection is a network error", async (client) => {
  for (const respond of [undefined, (response) => response.socket.resetAndDestroy()]) {
    expect(await thrownBy(client, respond)).toMatchObject({ kind: "network", retryable: true });
  }
});

describe.each(["openai", "ai", "langchain"])("%s", (client) => {
  it.each([
    [429, "rate_limit_exceeded", { kind: "rate-limit", retryAfterMs: 2_000, status: 429 }],
    [429, "insufficient_quota", { kind: "quota", retryable: false }],
    [400, "context_length_exceeded", { kind: "context-length" }],
    [401, "invalid_api_key", { kind: "auth" }],
    [503, null, { kind: "server", retryable: true }],
  ])("reads %i %s", async (status, code, expected) => {
    expect(
      await thrownBy(client, json(status, { error: { message: "No.", code } }, { "retry-after": "2" })),
    ).toMatchObject(expected);
  });

  it.each([
    ["server_error", "server"],
    ["insufficient_quota", "quota"],
  ])("reads %s inside a stream", async (type, kind) => {
    const text = JSON.stringify({ choices: [{ index: 0, delta: { role: "assistant", content: "a" } }] });
    const error = JSON.stringify({ error: { message: "No.", type } });
    expect(await thrownBy(client, events(`data: ${text}\n\ndata: ${error}\n\n`))).toMatchObject({ kind });
  });
});

const claude = (type, message) => ({ type: "error", error: { type, message } });
const gemini = (code, status, ...details) => ({ error: { code, status, message: "No.", details } });
it.each([
  ["anthropic", { kind: "context-length" }, json(400, claude("invalid_request_error", "prompt is too long"))],
  [
    "anthropic",
    { kind: "server", requestId: "r" },
    json(529, claude("overloaded_error", "No."), { "request-id": "r" }),
  ],
  [
    "anthropic",
    { kind: "rate-limit" },
    events(`event: error\ndata: ${JSON.stringify(claude("rate_limit_error", "No."))}\n\n`),
  ],
  [
    "google",
    { kind: "rate-limit", retryAfterMs: 34_000 },
    json(429, gemini(429, "RESOURCE_EXHAUSTED", { retryDelay: "34s" })),
  ],
  ["google", { kind: "auth" }, json(400, gemini(400, "INVALID_ARGUMENT", { reason: "API_KEY_INVALID" }))],
  ["google", { kind: "server" }, events(JSON.stringify(gemini(503, "UNAVAILABLE")))],
  ["bedrock", { kind: "rate-limit" }, json(429, { message: "No." }, { "x-amzn-errortype": "ThrottlingException" })],
  [
    "bedrock",
    { kind: "context-length" },
    json(400, { message: "Input is too long for requested model." }, { "x-amzn-errortype": "ValidationException" }),
  ],
])("%s gives %j", async (client, expected, respond) => expect(await thrownBy(client, respond)).toMatchObject(expected));
