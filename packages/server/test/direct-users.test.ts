import type { ChatRequest } from "@llayer/core";
import { pii } from "@llayer/pii";
import { anthropic } from "@llayer/providers-anthropic";
import { gemini } from "@llayer/providers-gemini";
import { openai } from "@llayer/providers-openai";
import { expect, it } from "vitest";
import { provider, wires } from "./providers.js";

const adapters = {
  anthropic,
  gemini,
  responses: (options) => openai({ ...options, api: "responses" }),
  chat: (options) => openai({ ...options, api: "chat" }),
};
const user = { role: "user", content: "Find ada@example.com" } as const;
const tool = { name: "send", parameters: { type: "object", properties: {} } };

function direct(name: keyof typeof adapters, reply?: object, options = {}) {
  const { sent, fetch } = provider(() => (reply ? Response.json(reply) : { text: "Hello" }));
  const complete = pii()(
    adapters[name]({ apiKey: "made-up-key", baseUrl: "http://127.0.0.1:9/v1", fetch, ...options }),
  );
  return {
    sent,
    ask: (request: Partial<ChatRequest> = {}) => complete({ model: "claude-haiku-4-5", messages: [user], ...request }),
  };
}

it.each([
  ["anthropic", "anthropic", { type: "web_search_20250305", name: "web_search" }],
  ["responses", "openai", { type: "web_search" }],
  ["gemini", "gemini", { googleSearch: {} }],
] as const)("hosted tools join the request's own in %s", async (name, key, hosted) => {
  const { sent, ask } = direct(name);
  await ask({ tools: [tool], providerOptions: { [key]: { tools: [hosted] } } });
  expect([JSON.stringify(sent[0]?.body.tools[0]), sent[0]?.body.tools[1]]).toEqual([
    expect.stringContaining("send"),
    hosted,
  ]);
});

it("sends one request's beta flags beside the adapter's, and a tool's strict and cache mark", async () => {
  const { sent, ask } = direct("anthropic", undefined, { headers: { "anthropic-beta": "always" } });
  await ask({ tools: [{ ...tool, strict: true, cache: true }], providerOptions: { anthropic: { betas: ["once"] } } });
  expect([sent[0]?.headers.get("anthropic-beta"), sent[0]?.body.betas]).toEqual(["always,once", undefined]);
  expect(sent[0]?.body.tools).toMatchObject([{ strict: true, cache_control: { type: "ephemeral" } }]);
});

it.each([
  ["anthropic", "anthropic", '"source":{"type":"file","file_id":"file_1"}'],
  ["responses", "openai", '{"type":"input_file","file_id":"file_1"}'],
  ["chat", "openai", '"file":{"file_id":"file_1"}'],
] as const)("%s sends a stored file only if it is its own", async (name, own, wire) => {
  const { sent, ask } = direct(name);
  const naming = (at: string) =>
    ask({ messages: [{ role: "user", content: [{ type: "file", url: "", stored: { provider: at, id: "file_1" } }] }] });
  await expect(naming("other")).rejects.toMatchObject({ code: "unsupported-request" });
  await naming(own);
  expect(sent.map(({ text }) => text)).toEqual([expect.stringContaining(wire)]);
});

it.each(["chat", "responses"] as const)("%s sends an image's detail", async (name) => {
  const { sent, ask } = direct(name);
  await ask({
    messages: [{ role: "user", content: [{ type: "image", url: "https://example.com/a.png", detail: "low" }] }],
  });
  expect(sent[0]?.text).toContain('"detail":"low"');
});

it("gives Anthropic's citations on their text, restored, and sends the turn back as it was written", async () => {
  const content = [
    { type: "server_tool_use", id: "srvtoolu_1", name: "web_search", input: { query: "<EMAIL_1>" } },
    { type: "text", text: "Found", citations: [{ type: "web_search_result_location", cited_text: "by <EMAIL_1>" }] },
  ];
  const { sent, ask } = direct("anthropic", { ...wires.anthropic.whole({}), content });
  const { parts } = await ask();
  expect(parts[1]?.native?.fields?.citations).toMatchObject([{ cited_text: "by ada@example.com" }]);
  await ask({ messages: [user, { role: "assistant", content: parts }, user] });
  expect(sent[1]?.body.messages[1].content).toEqual(content);
});

it("sends a Responses turn back with its hosted tool's item and its annotations", async () => {
  const text = { type: "output_text", text: "Found", annotations: [{ type: "url_citation", title: "<EMAIL_1>" }] };
  const output = [
    { id: "rs_1", type: "reasoning", summary: [], encrypted_content: "sealed" },
    { id: "ws_1", type: "web_search_call", status: "completed", action: { type: "search", query: "<EMAIL_1>" } },
    { id: "msg_1", type: "message", role: "assistant", status: "completed", content: [text] },
  ];
  const { sent, ask } = direct("responses", { ...wires["openai-responses"].whole({}), output });
  const { parts } = await ask();
  expect(parts[1]?.native?.fields?.annotations).toMatchObject([{ title: "ada@example.com" }]);
  await ask({ messages: [user, { role: "assistant", content: parts }, user] });
  expect(sent[1]?.body.input.slice(1, -1)).toEqual(output);
});
