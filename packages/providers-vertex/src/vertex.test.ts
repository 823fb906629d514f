import { AnthropicVertex } from "@anthropic-ai/vertex-sdk";
import { GoogleGenAI } from "@google/genai";
import { asFetch } from "@llayer/server";
import { stack } from "@llayer/stack";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { vertex } from "./index.js";

// No test may look for real credentials.
const library = vi.hoisted(() => ({ getProjectId: vi.fn(), getRequestHeaders: vi.fn() }));
vi.mock("google-auth-library", () => ({
  GoogleAuth: class {
    getProjectId = library.getProjectId;
    getRequestHeaders = library.getRequestHeaders;
  },
}));
beforeEach(() => {
  library.getProjectId.mockReset().mockResolvedValue("found");
  library.getRequestHeaders
    .mockReset()
    .mockResolvedValue(new Headers({ authorization: "Bearer default-token", "x-goog-user-project": "payer" }));
});

const authClient = { getRequestHeaders: async () => new Headers({ authorization: "Bearer token" }) };
const messages = [{ role: "user", content: "Hi" }];
const claude = "claude-haiku-4-5@20251001";
const gemini = "gemini-3.5-flash";
const replies = {
  google: {
    candidates: [{ content: { role: "model", parts: [{ text: "Hello" }] }, finishReason: "STOP" }],
    usageMetadata: { promptTokenCount: 1_000, candidatesTokenCount: 1_000 },
  },
  anthropic: {
    type: "message",
    role: "assistant",
    content: [{ type: "text", text: "Hello" }],
    stop_reason: "end_turn",
    usage: { input_tokens: 1_000, output_tokens: 1_000 },
  },
};

function host(reply = (url) => Response.json(url.includes("/anthropic/") ? replies.anthropic : replies.google)) {
  const requests = [];
  const fetch = async (url, init) => {
    requests.push({
      url: String(url),
      headers: Object.fromEntries(new Headers(init.headers)),
      body: JSON.parse(init.body),
    });
    return reply(String(url));
  };
  return { requests, fetch };
}
const refusing = () => host(() => Response.json({ error: { code: 400, message: "No" } }, { status: 400 }));
const ignore = () => {};

describe.each(["global", "us", "eu", "europe-west4"])("in %s", (location) => {
  const ours = (fetch, request, isStreamed) =>
    vertex({ project: "acme", location, apiKey: "token", fetch })(request, isStreamed ? { onEvent: ignore } : {}).catch(
      ignore,
    );

  it.each([false, true])("asks for Gemini as Google's SDK does (streamed: %s)", async (isStreamed) => {
    const { requests, fetch } = refusing();
    vi.stubGlobal("fetch", fetch);
    const { models } = new GoogleGenAI({
      vertexai: true,
      project: "acme",
      location,
      googleAuthOptions: { authClient },
    });
    const asked = { model: gemini, contents: "Hi", config: { maxOutputTokens: 50, temperature: 0.5 } };
    await (isStreamed ? models.generateContentStream(asked) : models.generateContent(asked)).catch(ignore);
    await ours(fetch, { model: gemini, messages, maxTokens: 50, temperature: 0.5 }, isStreamed);
    const [theirs, own] = requests;
    expect(own).toMatchObject({ url: theirs.url, headers: { authorization: theirs.headers.authorization } });
    expect(own.body).toEqual(theirs.body);
  });

  it.each([false, true])("asks for Claude as Anthropic's SDK does (streamed: %s)", async (isStreamed) => {
    const { requests, fetch } = refusing();
    const defaultHeaders = { "anthropic-version": "vertex-2023-10-16" };
    const client = new AnthropicVertex({ projectId: "acme", region: location, authClient, fetch, defaultHeaders });
    const content = [{ type: "text", text: "Hi" }];
    const asked = {
      model: claude,
      max_tokens: 50,
      messages: [{ role: "user", content }],
      stream: isStreamed || undefined,
    };
    await client.messages.create(asked).catch(ignore);
    await ours(fetch, { model: claude, messages, maxTokens: 50 }, isStreamed);
    const [theirs, own] = requests;
    expect(own).toMatchObject({ url: theirs.url, headers: { authorization: theirs.headers.authorization } });
    expect([own.body, own.headers["anthropic-version"]]).toEqual([theirs.body, undefined]);
  });
});

it.each([gemini, claude])("is a target of stack for %s, and is priced", async (model) => {
  vi.stubEnv("GOOGLE_CLOUD_PROJECT", "acme");
  const { requests, fetch } = host();
  vi.stubGlobal("fetch", fetch);
  const complete = stack({ targets: `vertex/${model}`, cost: true });
  expect(await complete({ messages })).toMatchObject({ text: "Hello", provider: "vertex" });
  expect(requests[0].url).toContain("https://aiplatform.googleapis.com/");
  expect(complete.cost.totals().usd).toBeGreaterThan(0);
});

it("takes the project, the token and the paying project from the default credentials", async () => {
  const { requests, fetch } = host();
  const complete = vertex({ fetch });
  for (const model of [gemini, claude]) await complete({ model, messages });
  const headers = { authorization: "Bearer default-token", "x-goog-user-project": "payer" };
  expect(requests).toMatchObject(Array(2).fill({ url: expect.stringContaining("/projects/found/"), headers }));
  expect(library.getProjectId).toHaveBeenCalledOnce();
});

it("asks a function for each call's token, and then never looks for default credentials", async () => {
  const { requests, fetch } = host();
  const tokens = ["first", "second"];
  const complete = vertex({ project: "acme", apiKey: async () => tokens.shift(), fetch });
  for (const model of [gemini, claude]) await complete({ model, messages });
  expect(requests.map(({ headers }) => headers.authorization)).toEqual(["Bearer first", "Bearer second"]);
  await expect(vertex({ apiKey: "token", fetch })({ model: gemini, messages })).rejects.toThrow("GOOGLE_CLOUD_PROJECT");
  expect([library.getProjectId.mock.calls, library.getRequestHeaders.mock.calls]).toEqual([[], []]);
});

it.each([
  [400, "auth"],
  [503, "network"],
  ["ECONNRESET", "network"],
])("reports a token service's failure %s as %s, without its secrets", async (code, kind) => {
  library.getRequestHeaders.mockRejectedValue(Object.assign(new Error("refresh_token=hunter2"), { code }));
  const error = await vertex({ project: "acme", fetch: host().fetch })({ model: gemini, messages }).catch(
    (caught) => caught,
  );
  expect([error.kind, error.message.includes("hunter2"), error.cause]).toEqual([kind, false, undefined]);
});

it("keeps a default token out of an error that quotes it", async () => {
  const { fetch } = host(() => Response.json({ error: { message: "default-token has expired" } }, { status: 401 }));
  const error = await vertex({ project: "acme", fetch })({ model: claude, messages }).catch((caught) => caught);
  expect([error.kind, error.provider, error.message.includes("default-token")]).toEqual(["auth", "vertex", false]);
});

it("lets no location or project change the address", async () => {
  expect(() => vertex({ location: "example.com/" })).toThrow("location");
  expect(() => vertex({ project: "../other" })).toThrow("project");
  vi.stubEnv("GOOGLE_CLOUD_LOCATION", "example.com#");
  await expect(vertex({ project: "acme", apiKey: "token" })({ model: gemini, messages })).rejects.toThrow(
    "location must be",
  );
});

it("takes its own providerOptions, and asks Claude for a schema in the prompt", async () => {
  const { requests, fetch } = host();
  const responseFormat = { type: "json", schema: { type: "object", properties: {} } };
  const providerOptions = { vertex: { top_k: 5, betas: ["one"] }, anthropic: { service_tier: "auto" } };
  await vertex({ project: "acme", apiKey: "token", fetch })({
    model: claude,
    messages,
    responseFormat,
    providerOptions,
  });
  expect(Object.keys(requests[0].body).sort()).toEqual([
    "anthropic_version",
    "max_tokens",
    "messages",
    "system",
    "top_k",
  ]);
  expect(requests[0].headers["anthropic-beta"]).toBe("one");
});

it("sends on a client's request in either maker's format unchanged, but for what Vertex puts elsewhere", async () => {
  const { requests, fetch } = host();
  const served = asFetch(vertex({ project: "acme", apiKey: "token", fetch }));
  const post = async (path, body) =>
    (await served(`http://localhost${path}`, { method: "POST", body: JSON.stringify(body) })).json();
  const forClaude = { max_tokens: 5, messages, novel: { a: 1 } };
  const forGemini = { contents: [{ role: "user", parts: [{ text: "Hi" }] }], novel: { a: 1 } };
  expect(await post("/v1/messages", { model: claude, ...forClaude })).toEqual(replies.anthropic);
  expect(await post(`/v1beta/models/${gemini}:generateContent`, forGemini)).toEqual(replies.google);
  expect(requests.map(({ body }) => body)).toEqual([
    { ...forClaude, anthropic_version: "vertex-2023-10-16" },
    forGemini,
  ]);
});
