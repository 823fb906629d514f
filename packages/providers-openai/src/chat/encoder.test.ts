import type { Message, Part } from "@llayer/core";
import { expect, it } from "vitest";
import { chunk, exchange, type Make, whole } from "../../test/chat-host.js";
import { deepseek, groq, mistral, ollama, openai, openrouter, vllm } from "../index.js";

const chat: Make = (options) => openai({ ...options, api: "chat" });
const user = (...content: Part[]): Message => ({ role: "user", content });
const hi = user({ type: "text", text: "Hi" });
const tools = [{ name: "f", parameters: { type: "object" } }];
const image: Part = { type: "image", url: "data:image/png;base64,AAAA" };
const calls = (...ids: string[]): Message => ({
  role: "assistant",
  content: ids.map((id) => ({ type: "tool-call", id, name: "f", arguments: "{}" })),
});
const schema = { type: "object", properties: { a: { type: "string" } }, required: ["a"] };

it("leaves out what a reasoning model refuses, with notes", async () => {
  const messages: Message[] = [{ role: "system", content: "Be brief." }, hi];
  const { body, changed } = await exchange(chat, {
    model: "gpt-5-mini",
    messages,
    temperature: 0,
    stop: ["x"],
    maxTokens: 9,
  });
  expect(body).toEqual({
    model: "gpt-5-mini",
    max_completion_tokens: 9,
    messages: [
      { role: "developer", content: "Be brief." },
      { role: "user", content: "Hi" },
    ],
  });
  expect(changed.sort()).toEqual(["stop", "temperature"]);
});

it("keeps every system message, in order, where a host takes only one", async () => {
  const { body } = await exchange(vllm, {
    messages: [{ role: "system", content: "A" }, hi, { role: "system", content: "B" }],
  });
  expect(body.messages).toEqual([
    { role: "system", content: "A\n\nB" },
    { role: "user", content: "Hi" },
  ]);
});

it("speaks Mistral's dialect", async () => {
  const messages: Message[] = [
    hi,
    calls("toolu_long_id"),
    { role: "tool", toolCallId: "toolu_long_id", content: "1" },
    hi,
    { role: "assistant", content: "So" },
  ];
  const { body } = await exchange(
    mistral,
    { messages, tools, toolChoice: "required", seed: 1, maxTokens: 9 },
    chunk({}, "stop"),
  );
  expect(body).toMatchObject({ tool_choice: "any", random_seed: 1, max_tokens: 9, stream: true });
  expect(body).not.toHaveProperty("stream_options");
  const { id } = body.messages[1].tool_calls[0];
  expect(id).toMatch(/^[a-z\d]{9}$/i);
  expect(body.messages.slice(2)).toMatchObject([
    { tool_call_id: id },
    { role: "assistant" },
    { role: "user" },
    { prefix: true },
  ]);
});

it("forces a tool on DeepSeek only with thinking off, and puts a schema in the prompt", async () => {
  const thinking = await exchange(deepseek, {
    tools,
    toolChoice: "required",
    responseFormat: { type: "json", schema },
  });
  expect(thinking.changed).toEqual(["responseFormat", "toolChoice"]);
  expect(thinking.body.tool_choice).toBeUndefined();
  expect(thinking.body.response_format).toEqual({ type: "json_object" });
  expect(thinking.body.messages[0].content).toContain(JSON.stringify(schema));
  const { body } = await exchange(deepseek, { tools, toolChoice: "required", reasoning: { effort: "none" } });
  expect(body).toMatchObject({ tool_choice: "required", thinking: { type: "disabled" } });
});

it("withholds tools from Ollama when none may be called", async () => {
  expect(Object.keys((await exchange(ollama, { tools, toolChoice: "none" })).body)).toEqual(["model", "messages"]);
});

it.each([
  [deepseek, { reasoning_content: "Hmm" }],
  [openrouter, { reasoning_details: [{ type: "reasoning.text", text: "Hmm", signature: "s" }] }],
  [
    openrouter,
    {
      tool_calls: [
        { id: "a", type: "function", function: { name: "f", arguments: "{}" }, extra_content: { signature: "Hmm" } },
      ],
    },
  ],
])("sends reasoning back to its issuer and to no other (%#)", async (make, fields) => {
  const { result } = await exchange(make, {}, whole({ content: "A", ...fields }));
  const messages: Message[] = [hi, { role: "assistant", content: result.parts }, hi];
  expect((await exchange(make, { messages })).body.messages[1]).toEqual({ role: "assistant", content: "A", ...fields });
  expect(JSON.stringify((await exchange(groq, { messages })).body)).not.toContain("Hmm");
});

it("moves a tool's image behind the turn's last result, and marks a failure", async () => {
  const messages: Message[] = [
    hi,
    calls("a", "b"),
    { role: "tool", toolCallId: "a", content: [image] },
    { role: "tool", toolCallId: "b", content: "No disk", isError: true },
  ];
  expect((await exchange(chat, { messages })).body.messages.slice(2)).toMatchObject([
    { tool_call_id: "a" },
    { tool_call_id: "b", content: "The tool failed.\nNo disk" },
    { role: "user", content: [{ type: "text" }, { image_url: { url: image.url } }] },
  ]);
});

it("sends files by their type, and refuses what the host cannot fetch", async () => {
  const urls = [
    "data:application/pdf;base64,AAAA",
    "data:audio/mpeg;base64,AAAA",
    "data:text/plain,caf%C3%A9",
    "data:text/csv,caf%E9",
  ];
  const { body } = await exchange(chat, { messages: [user(...urls.map((url): Part => ({ type: "file", url })))] });
  expect(body.messages[0].content).toMatchObject([
    { file: { filename: "file.pdf", file_data: urls[0] } },
    { input_audio: { data: "AAAA", format: "mp3" } },
    { text: "café" },
    { text: "café" },
  ]);
  const url = "https://example.com/a.pdf";
  const messages = [user({ type: "file", url })];
  expect((await exchange(mistral, { messages })).body.messages[0].content).toEqual([
    { type: "document_url", document_url: url },
  ]);
  await expect(exchange(chat, { messages })).rejects.toMatchObject({ kind: "bad-request" });
  await expect(exchange(ollama, { messages: [user({ type: "image", url })] })).rejects.toThrow("send a data URL");
});

it("marks the last four cache breakpoints in the host's words", async () => {
  const messages = [user(...[..."abcde"].map((text): Part => ({ type: "text", text, cache: { ttlMs: 3_600_000 } })))];
  const marks = async (make: Make, model: string, field: string) =>
    (await exchange(make, { model, messages })).body.messages[0].content.map(
      (part: Record<string, unknown>) => part[field],
    );
  expect(await marks(openrouter, "anthropic/m", "cache_control")).toEqual([
    undefined,
    ...Array(4).fill({ type: "ephemeral", ttl: "1h" }),
  ]);
  expect(await marks(chat, "gpt-6-luna", "prompt_cache_breakpoint")).toEqual([
    undefined,
    ...Array(4).fill({ mode: "explicit" }),
  ]);
  expect((await exchange(chat, { messages })).body.messages[0].content).toBe("a\n\nb\n\nc\n\nd\n\ne");
});

it("sends a strict schema, and asks for JSON where there is none", async () => {
  const { body } = await exchange(chat, { responseFormat: { type: "json", schema, name: "a b" } });
  expect(body.response_format.json_schema).toEqual({
    name: "a_b",
    strict: true,
    schema: { ...schema, additionalProperties: false },
  });
  expect((await exchange(chat, { responseFormat: { type: "json" } })).body.messages[0].content).toContain("JSON");
});
