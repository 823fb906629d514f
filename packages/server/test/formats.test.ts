import { createAnthropic } from "@ai-sdk/anthropic";
import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { type ChatRequest, type Complete, type Completion, completion, type Part } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { describeShared, wireExchanges } from "@llayer/test-preset";
import { generateText, stepCountIs, streamText, tool } from "ai";
import OpenAI from "openai";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { asFetch } from "../src/index.js";

const origin = "http://127.0.0.1";
const [model, apiKey] = ["gpt-5.4-mini", "made-up-key"];
const signed = (data: Record<string, unknown>) => ({ opaque: { issuer: "anthropic", data } });
const call = { type: "tool-call", id: "c1", name: "weather", arguments: "{}" } as const;
const turn: Part[] = [
  { type: "reasoning", text: "Hm 🌧", ...signed({ signature: "s1" }) },
  { type: "reasoning", text: "", ...signed({ redacted: "r1" }) },
  { type: "text", text: "One ", ...signed({ thoughtSignature: "t1" }) },
  { type: "text", text: "moment" },
  { ...call, ...signed({ thoughtSignature: "t2" }) },
];
const user = { role: "user", content: "Hi" } as const;
const minimal = { messages: { model, max_tokens: 4000, messages: [user] }, responses: { model, input: "Hi" } };

function serving(parts: Part[] | string = "Hello", fields?: Partial<Completion>, next?: Complete) {
  const seen: ChatRequest[] = [];
  const fetch = asFetch(async (request) => {
    seen.push(request);
    return next ? next(request) : completion(parts, fields);
  });
  const send = (path: string, body: object) =>
    fetch(`${origin}/v1/${path}`, { method: "POST", body: JSON.stringify(body) });
  const post = (path: keyof typeof minimal, body: object = {}) => send(path, { ...minimal[path], ...body });
  return { seen, fetch, send, post };
}
const json = async (response: Promise<Response>) => JSON.parse(await (await response).text());
const events = async (response: Promise<Response>) =>
  [...(await (await response).text()).matchAll(/^data: (.*)$/gm)].map(([, data]) => JSON.parse(data ?? ""));

describe.each([false, true])("signatures come back as they left (streamed: %s)", (streamed) => {
  it("through the Anthropic client", async () => {
    const { fetch, seen } = serving(turn);
    const { messages } = new Anthropic({ baseURL: origin, apiKey, authToken: null, fetch });
    const { content } = await (streamed
      ? messages.stream(minimal.messages).finalMessage()
      : messages.create(minimal.messages));
    await messages.create({ ...minimal.messages, messages: [user, { role: "assistant", content }] });
    expect(seen[1]?.messages[1]?.content).toEqual(turn);
  });

  it("through the openai client", async () => {
    const { fetch, seen, post } = serving(turn);
    const { responses } = new OpenAI({ baseURL: origin, apiKey, fetch });
    const body = { ...minimal.responses, store: false };
    const { output } = await (streamed ? responses.stream(body).finalResponse() : responses.create(body));
    await post("responses", { input: [user, ...output] });
    expect(seen[1]?.messages[1]?.content).toEqual(turn);
  });

  it.each([
    ["Messages", createAnthropic, false, turn],
    ["Responses", createOpenAI, false, turn],
    [
      "Responses, where replies seem stored: unsigned, and with no reference",
      createOpenAI,
      undefined,
      [{ type: "text", text: "One moment" }, call],
    ],
  ])("through the AI SDK on %s", async (_, create, store, expected) => {
    const { fetch, seen } = serving(turn);
    const options = {
      model: create({ baseURL: origin, apiKey, fetch })(model),
      prompt: "Hi",
      maxOutputTokens: 100,
      tools: { weather: tool({ inputSchema: z.object({}), execute: async () => "drizzle" }) },
      stopWhen: stepCountIs(2),
      providerOptions: { openai: { store } },
    };
    await (streamed ? streamText(options).text : generateText(options));
    expect(seen[1]?.messages[1]?.content).toEqual(expected);
  });
});

const sealing = (entries: unknown) => `llayer.1.${btoa(JSON.stringify(entries))}`;
const replaying = (signature: string) => ({
  messages: [
    user,
    {
      role: "assistant",
      content: [
        { type: "thinking", thinking: "Hm", signature },
        { type: "text", text: "Yes" },
      ],
    },
    user,
  ],
});

async function sentToAnthropic(body: object) {
  let sent = "";
  const fetch = async (_: unknown, init?: RequestInit) => {
    sent = String(init?.body);
    return Response.json({ content: [], stop_reason: "end_turn" });
  };
  await serving("", {}, anthropic({ apiKey, baseUrl: origin, fetch })).post("messages", {
    ...body,
    model: "claude-sonnet-4-6",
  });
  return JSON.parse(sent);
}

describe("seals", () => {
  it.each(["", "llayer.1.", "made-up"])("never sends the signature %j to a provider", async (signature) => {
    expect((await sentToAnthropic(replaying(signature))).messages[1].content).toEqual([{ type: "text", text: "Yes" }]);
  });

  it("reads no content from a seal, and keeps text that the client edited", async () => {
    const { post, seen } = serving();
    await post("messages", replaying(sealing([{ type: "text", length: 3, ...signed({ block: { type: "text" } }) }])));
    await post("messages", replaying(sealing([{ type: "text", length: 9, ...signed({ thoughtSignature: "t" }) }])));
    expect(seen.map(({ messages }) => messages[1]?.content)).toEqual([
      [{ type: "text", text: "Yes", ...signed({}) }],
      "Yes",
    ]);
  });

  it.each([
    ["another version", "llayer.2.e30="],
    ["damaged", "llayer.1.%%"],
    ["longer than", `llayer.1.${"A".repeat(2 ** 22)}`],
  ])("refuses one whose fault is: %s", async (fault, seal) => {
    const { error } = await json(serving().post("messages", replaying(seal)));
    expect(error.message).toMatch(new RegExp(`messages.1..content.0..signature.*${fault}`));
  });
});

describe("requests", () => {
  const url = "data:image/png;base64,AAAA";
  const tools = [{ name: "weather", input_schema: { type: "object" } }];

  it("reads Messages' system, media, results, cache marks and thinking", async () => {
    const { post, seen } = serving();
    const image = { type: "image", source: { type: "base64", media_type: "image/png", data: "AAAA" } };
    const content = [
      {
        type: "tool_result",
        tool_use_id: "c1",
        is_error: true,
        content: [image],
        cache_control: { type: "ephemeral" },
      },
      { type: "document", title: "T", source: { type: "text", media_type: "text/plain", data: "é" } },
    ];
    const response = await post("messages", {
      system: "Be brief",
      messages: [{ role: "user", content }],
      cache_control: { type: "ephemeral", ttl: "1h" },
      thinking: { type: "enabled", budget_tokens: 1024 },
    });
    expect(response.headers.get("x-llayer-omitted")).toBe("document.title");
    expect(seen[0]?.reasoning).toEqual({ maxTokens: 1024 });
    expect(seen[0]?.messages).toMatchObject([
      { role: "system", content: "Be brief" },
      { role: "tool", toolCallId: "c1", isError: true, content: [{ type: "image", url, cache: true }] },
      { role: "user", content: [{ type: "file", url: "data:text/plain;base64,w6k=", cache: { ttlMs: 3_600_000 } }] },
    ]);
  });

  it("passes Anthropic's own settings on whole", async () => {
    const serial = { top_k: 5, tool_choice: { type: "auto", disable_parallel_tool_use: true } };
    expect(await sentToAnthropic({ ...serial, tools })).toMatchObject(serial);
    expect(await sentToAnthropic({ thinking: { type: "adaptive" } })).toMatchObject({ thinking: { type: "adaptive" } });
  });

  it("reads Responses' instructions, media and reasoning", async () => {
    const { post, seen } = serving();
    const output = [
      { type: "input_image", image_url: url },
      { type: "input_file", file_data: url },
    ];
    await post("responses", {
      instructions: "Be brief",
      reasoning: { effort: "low" },
      input: [{ type: "function_call_output", call_id: "c1", output }],
    });
    expect(seen[0]).toEqual({
      model,
      reasoning: { effort: "low" },
      messages: [
        { role: "system", content: "Be brief" },
        {
          role: "tool",
          toolCallId: "c1",
          content: [
            { type: "image", url },
            { type: "file", url },
          ],
        },
      ],
    });
  });

  it.each([
    ["responses", "conversation", { conversation: "c" }],
    ["responses", "background", { background: true }],
    ["responses", "input[0]` is an item_reference", { input: [{ type: "item_reference", id: "m" }] }],
    ["responses", "tools[0].type", { tools: [{ type: "web_search" }] }],
    ["responses", "service_tier", { service_tier: "priority" }],
    ["messages", "tools[0].type", { tools: [{ type: "web_search_20250305", name: "web_search" }] }],
    ["messages", "speed", { speed: "fast" }],
  ] as const)("/%s refuses %s by name", async (path, name, body) => {
    expect((await json(serving().post(path, body))).error.message).toContain(`\`${name}`);
  });
});

describe("replies", () => {
  it("counts tokens and names the ending in each format's way", async () => {
    const usage = { inputTokens: 100, cacheReadTokens: 60, cacheWriteTokens: 30, outputTokens: 9 };
    const { post } = serving("Hel", { usage, finishReason: "length" });
    expect(await json(post("messages"))).toMatchObject({
      stop_reason: "max_tokens",
      usage: { input_tokens: 10, cache_read_input_tokens: 60, cache_creation_input_tokens: 30 },
    });
    expect((await events(post("responses", { stream: true }))).at(-1)).toMatchObject({
      type: "response.incomplete",
      response: {
        incomplete_details: { reason: "max_output_tokens" },
        usage: { input_tokens: 100, total_tokens: 109 },
      },
    });
  });

  it("numbers events and blocks in order", async () => {
    const { post } = serving(turn);
    const numbered = await events(post("responses", { stream: true, store: false }));
    expect(numbered.map((event) => event.sequence_number)).toEqual([...numbered.keys()]);
    expect(numbered.filter(({ type }) => type.endsWith("item.done")).map((event) => event.output_index)).toEqual([
      0, 1, 2, 3,
    ]);
    const blocks = (await events(post("messages", { stream: true }))).filter(({ type }) => /block_st/.test(type));
    expect(blocks.map(({ index }) => index)).toEqual([0, 0, 1, 1, 2, 2, 3, 3]);
  });
});

describeShared("wire", "recorded requests", () => {
  it.each([
    ["anthropic", "messages"],
    ["openai-responses", "responses"],
  ] as const)("accepts each recorded %s request, or refuses what it cannot serve by name", async (format, path) => {
    const bodies = wireExchanges(format).flatMap(({ request }) => request?.body ?? []);
    expect(bodies.length).toBeGreaterThan(0);
    for (const body of bodies) {
      const response = await serving().send(path, body);
      const text = await response.text();
      if (response.status !== 200) expect(text).toMatch(/`(conversation|previous_response_id|tools\[\d+\]\.type)`/);
    }
  });
});
