import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { GoogleGenAI } from "@google/genai";
import { ChatOpenAI } from "@langchain/openai";
import type { Call, Note } from "@llayer/core";
import { generateText } from "ai";
import OpenAI from "openai";
import { afterEach, describe, expect, it, vi } from "vitest";
import { retry } from "./index.js";

type Client = (fetch: typeof globalThis.fetch, call?: Call) => Promise<unknown>;

const apiKey = "made-up";
const baseURL = "http://127.0.0.1:1";
const chat = { model: "m", max_tokens: 9, messages: [{ role: "user" as const, content: "Hi" }] };
const anthropic = (fetch: typeof globalThis.fetch) =>
  new Anthropic({ apiKey, authToken: null, baseURL, fetch, maxRetries: 0 });

const clients = {
  openai: (fetch) => new OpenAI({ apiKey, baseURL, fetch, maxRetries: 0 }).chat.completions.create(chat),
  anthropic: (fetch) => anthropic(fetch).messages.create(chat),
  google(fetch) {
    vi.stubGlobal("fetch", fetch);
    const google = new GoogleGenAI({
      apiKey,
      vertexai: false,
      httpOptions: { baseUrl: baseURL, retryOptions: { attempts: 1 } },
    });
    return google.models.generateContent({ model: "m", contents: "Hi" });
  },
  ai: (fetch) =>
    generateText({ model: createOpenAI({ apiKey, baseURL, fetch }).chat("m"), prompt: "Hi", maxRetries: 0 }),
  langchain: (fetch) =>
    new ChatOpenAI({ model: "m", apiKey, maxRetries: 0, configuration: { baseURL, fetch } }).invoke("Hi"),
} satisfies Record<string, Client>;

afterEach(() => void vi.unstubAllGlobals());

async function fail(client: Client, respond: () => Response, call?: Call) {
  const fetch = vi.fn(async () => respond());
  const notes: Note[] = [];
  const failed = retry({ baseMs: 0 })(client)(fetch, { ...call, onNote: (note) => notes.push(note) });
  await expect(failed).rejects.toThrow();
  return { requests: fetch.mock.calls.length, ...notes.at(-1) };
}

const refusal =
  (status: number, error: object, headers = {}) =>
  () =>
    Response.json({ error }, { status, headers });

describe.each(Object.entries(clients))("%s, with its own retries off", (name, client) => {
  it("sends three requests, not nine, to a provider that always gives 500", async () => {
    expect(await fail(client, refusal(500, { message: "Down." }))).toMatchObject({
      requests: 3,
      kind: "server",
      status: 500,
    });
  });

  it("retries a lost connection", async () => {
    const lose = () => {
      throw new TypeError("fetch failed", { cause: Object.assign(new Error("Reset."), { code: "ECONNRESET" }) });
    };
    expect(await fail(client, lose)).toMatchObject({ requests: 3, kind: "network" });
  });

  it.each([
    ["auth", 401, { message: "No." }],
    ["quota", 429, { message: "No.", code: "insufficient_quota" }],
    ["quota", 400, { message: "Your credit balance is too low.", type: "invalid_request_error" }],
  ])("does not retry %s (%i)", async (kind, status, error) => {
    expect(await fail(client, refusal(status, error))).toMatchObject({ requests: 1, kind });
  });

  it("reads the wait hint", async () => {
    const respond =
      name === "google"
        ? refusal(429, { message: "Busy.", details: [{ retryDelay: "90s" }] })
        : refusal(429, { message: "Busy." }, { "retry-after": "90" });
    expect(await fail(client, respond)).toMatchObject({ requests: 1, reason: "wait-too-long", retryAfterMs: 90_000 });
  });
});

it("retries a 200 whose first event is overloaded_error", async () => {
  const client: Client = async (fetch, call) => {
    for await (const event of await anthropic(fetch).messages.create({ ...chat, stream: true })) {
      await call?.onEvent?.({ type: "text", text: event.type });
    }
  };
  const body = 'event: error\ndata: {"type":"error","error":{"type":"overloaded_error","message":"Overloaded"}}\n\n';
  const respond = () => new Response(body, { headers: { "content-type": "text/event-stream" } });
  expect(await fail(client, respond, { onEvent() {} })).toMatchObject({ requests: 3, kind: "server" });
});
