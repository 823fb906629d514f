import { compose } from "@llayer/core";
import { allowedTools, bannedTerms, guardrails } from "@llayer/guardrails";
import { pii } from "@llayer/pii";
import { openai } from "@llayer/providers-openai";
import { describe, expect, it } from "vitest";
import { asFetch, wrapFetch } from "../src/index.js";
import { asking, provider, wires } from "./providers.js";
import { post, sse } from "./wire.js";

const at = (path: string, body: object) => ({ url: `http://127.0.0.1:9/v1${path}`, body });
const user = (...content: object[]) => [{ role: "user", content }];
const file = (file_data: string) => ({ filename: "people.csv", file_data });
const input = (part: object) => asking("openai-responses", "", false, { input: user({ type: "input_file", ...part }) });
const embed = (body: object) => at("/models/embedder:embedContent", body);

const places: Record<string, (text: string) => ReturnType<typeof asking>> = {
  "a file in a prompt variable": (text) =>
    asking("openai-responses", "", false, {
      prompt: { id: "p", variables: { list: { type: "input_file", ...file(`data:text/csv;base64,${btoa(text)}`) } } },
    }),
  "a file of bare base64": (text) => input(file(btoa(text))),
  "a file of no stated type": (text) => input(file(`data:application/octet-stream;base64,${btoa(text)}`)),
  "a script": (text) => input(file(`data:application/javascript;base64,${btoa(text)}`)),
  "a Chat file of bare base64": (text) =>
    asking("openai-chat", "", false, { messages: user({ type: "file", file: file(btoa(text)) }) }),
  "a document of JSON": (text) =>
    asking("anthropic", "", false, {
      messages: user({
        type: "document",
        source: { type: "base64", media_type: "application/json", data: btoa(text) },
      }),
    }),
  "a key of an unknown block": (text) =>
    asking("anthropic", "", false, { messages: user({ type: "future", people: { [text]: 1 } }) }),
  "a Chat system field": (system) => asking("openai-chat", "Hi", false, { system }),
  "a second spelling of the system instruction": (text) =>
    asking("gemini", "Hi", false, {
      systemInstruction: { parts: [{ text: "Be brief" }] },
      system_instruction: { parts: [{ text }] },
    }),
  "the instances of a count": (prompt) => at("/models/gemini-2.5-flash:countTokens", { instances: [{ prompt }] }),
  "an embedding's content list": (text) =>
    at("/embeddings", { model: "embedder", input: ["Hi", { content: [{ type: "text", text }] }] }),
  "an embedding's messages": (text) => at("/embeddings", { model: "embedder", messages: user({ type: "text", text }) }),
  "an embedding's only part": (text) => embed({ content: { parts: { text } } }),
  "an embedding's title": (title) => embed({ content: { parts: [{ text: "Hi" }] }, embedContentConfig: { title } }),
  "an embedding's file": (text) =>
    embed({ content: { parts: [{ inlineData: { mimeType: "text/plain", data: btoa(text) } }] } }),
};

async function sentUnder(layer, request) {
  const { sent, fetch } = provider();
  await post(wrapFetch(layer, { fetch }), request);
  return sent[0]?.body;
}

describe("pii", () => {
  it.each(Object.entries(places))("hides an address in %s, and changes nothing else", async (_, holding) => {
    const request = holding("Write to ada@example.com");
    expect(await sentUnder(compose(), request)).toEqual(request.body);
    expect(await sentUnder(pii(), request)).toEqual(holding("Write to <EMAIL_1>").body);
  });

  it.each(["%PDF-1.7 ada@example.com", "PK\x03\x04 ada@example.com"])("leaves the bytes of %j", async (bytes) => {
    const request = input(file(btoa(bytes)));
    expect(await sentUnder(pii(), request)).toEqual(request.body);
  });
});

describe("guards", () => {
  it.each([
    ["functions", asking("openai-chat", "Hi", false, { functions: [{ name: "send" }] })],
    [
      "streamFunctionCallArguments",
      asking("gemini", "Hi", true, { toolConfig: { functionCallingConfig: { streamFunctionCallArguments: true } } }),
    ],
  ])("that judge calls refuse %s, whose calls they would not see", async (name, request) => {
    const judging = guardrails({ output: [allowedTools({ other: true })] });
    const response = await post(wrapFetch(judging, { fetch: provider().fetch }), request);
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining(name)]);
    expect(await sentUnder(guardrails({ output: [bannedTerms(["Heron"])] }), request)).toEqual(request.body);
  });

  const error = { message: "No tool call", type: "invalid_request_error" };
  const body = { error: { ...error, failed_generation: "Project Heron" } };
  const refused = () => Response.json(body, { status: 400 });
  const served = (layer, fetch) => asFetch(layer(openai({ apiKey: "made-up-key", api: "chat", fetch })));
  const wrapped = (layer, fetch) => wrapFetch(layer, { fetch });

  it.each([
    ["an error", wrapped, refused],
    ["an error that a server quotes", served, refused],
    ["an error event", wrapped, () => new Response(sse([body]))],
    [
      "a late error event",
      wrapped,
      () => new Response(sse([{ choices: [{ index: 0, delta: { content: "So. " } }] }, body])),
    ],
  ])("are not passed by the model's output in %s", async (_, under, reply) => {
    const told = async (layer) =>
      (await post(under(layer, provider(reply).fetch), asking("openai-chat", "Hi", true))).text();
    expect(await told(compose())).toContain("Project Heron");
    for (const guard of [bannedTerms(["Heron"]), () => undefined]) {
      const text = await told(guardrails({ output: [guard] }));
      expect([text.includes("No tool call"), text.includes("Heron")]).toEqual([true, false]);
    }
  });
});

it("sends a signed request byte for byte, unless a layer has changed it", async () => {
  const { sent, fetch } = provider();
  for (const text of ["Hi", "I am ada@example.com"]) {
    const request = { ...asking("anthropic", text), headers: { authorization: "AWS4-HMAC-SHA256 Signature=0" } };
    await post(wrapFetch(pii(), { fetch }), request);
  }
  expect(sent[0]?.text).toBe(JSON.stringify(asking("anthropic", "Hi").body));
  expect(sent[1]?.text).toContain("I am <EMAIL_1>");
});

it.each([0, 5])("leaves no placeholder in a response that fails after %i events", async (count) => {
  const instructions = "Write to <EMAIL_1>";
  const [created, ...events] = wires["openai-responses"].stream({ text: "Hello there" }).map(Object);
  const response = { ...created.response, instructions };
  const failed = { ...response, status: "failed", error: { code: "server_error", message: "Failed" } };
  const frames = [{ ...created, response }, ...events.slice(0, count), { type: "response.failed", response: failed }];
  const { fetch } = provider(() => new Response(sse(frames)));
  const request = asking("openai-responses", "Hi", true, { instructions: "Write to ada@example.com" });
  const text = await (await post(wrapFetch(pii(), { fetch }), request)).text();
  expect([text.includes("response.failed"), text.includes("EMAIL")]).toEqual([true, false]);
});

describe("a path that only ends like a model's", () => {
  const send = async (path: string, body, headers = {}) => {
    const sent: string[] = [];
    async function fetch(input, init) {
      sent.push(await new Request(input, init).text());
      return new Response("Accepted", { status: 202 });
    }
    const [url, init] = [`http://127.0.0.1:9${path}`, { method: "POST", body, headers }];
    const wrapped = wrapFetch(pii(), { fetch });
    const responses = [await wrapped(url, init), await wrapped(new Request(url, init))];
    return { sent, statuses: responses.map(({ status }) => status) };
  };

  it.each([
    ["/api/channels/1/messages", '{"content":"ada@example.com"}'],
    ["/messages?sessionId=1", '{"jsonrpc":"2.0","method":"ping"}'],
    ["/v3/example.com/messages", new URLSearchParams("to=ada")],
    ["/forms/1/responses", '{"answers":["ada@example.com"]}'],
  ])("passes untouched: %s", async (path, body) => {
    expect(await send(path, body)).toEqual({ sent: [String(body), String(body)], statuses: [202, 202] });
  });

  it.each([
    ["/proxy/messages", '{"messages":[{"role":"user","content":"ada@example.com"}]}'],
    ["/proxy/responses", '{"input":"ada@example.com"}'],
    ["/proxy/responses", '{"input":"ada@example.com'],
    ["/v1/messages", '{"content":"ada@example.com"}'],
  ])("is a call if it may be one: %s with %s", async (path, body) => {
    expect(JSON.stringify(await send(path, body))).not.toContain("ada@");
  });
});
