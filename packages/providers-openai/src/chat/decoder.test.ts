import { normalize } from "@llayer/stream-normalizer";
import { checkProvider } from "@llayer/testing";
import OpenAI from "openai";
import { expect, it } from "vitest";
import { apiKey, chunk, done, exchange, question, whole } from "../../test/chat-host.js";
import { chatDecoder, groq, mistral, openrouter, xai } from "../index.js";

const read = async (reply: string, make = openrouter) => (await exchange(make, {}, reply)).result;
const call = (name: string, text: string, rest = {}) => ({ function: { name, arguments: text }, ...rest });
const usage = { prompt_tokens: 10, completion_tokens: 5 };

it("passes the adapter checks on a stream, a whole reply and an error", async () => {
  const expected = { text: "Héllo", inputTokens: 10, outputTokens: 5 };
  const body = chunk({ content: "Hé" }) + chunk({ content: "llo" }, "stop", { usage }) + done;
  const checked = checkProvider(
    (fetch) => groq({ apiKey, fetch }),
    [
      { status: 200, headers: { "content-type": "text/event-stream" }, body, expected },
      { status: 200, headers: {}, body: whole({ content: "Héllo" }, "stop", { usage }), expected },
      { status: 429, headers: {}, body: '{"error":{"type":"insufficient_quota"}}', expected: { kind: "quota" } },
    ],
  );
  await expect(checked).resolves.toBeUndefined();
});

it("reads a stream cut at any byte, inside characters too", async () => {
  const bytes = new TextEncoder().encode(chunk({ content: "é😀語" }, "stop") + done);
  for (let at = 1; at < bytes.length; at++) {
    const pieces = async function* () {
      yield* [bytes.slice(0, at), bytes.slice(at)];
    };
    expect((await normalize(chatDecoder, pieces())).text).toBe("é😀語");
  }
});

it("reads the official SDK's stream", async () => {
  const fetch = async () => new Response(chunk({ content: "Hel" }) + chunk({ content: "lo" }, "stop") + done);
  const chunks = await new OpenAI({ apiKey, fetch }).chat.completions.create({
    model: "m",
    messages: [],
    stream: true,
  });
  expect(await normalize(chatDecoder, chunks)).toMatchObject({ text: "Hello", finishReason: "stop" });
});

it("fails a stream that ends with no reason, and keeps its output", async () => {
  const reply = chunk({ content: "Hel" }) + chunk({ content: "lo" });
  await expect(read(reply)).rejects.toMatchObject({ kind: "network", partial: { text: "Hello" } });
  expect(await read(reply + done)).toMatchObject({ finishReason: "stop" });
});

it("gives {} for empty arguments, and fails malformed ones", async () => {
  const reply = (text: string) =>
    chunk({ tool_calls: [call("now", text, { index: 0, id: "a" })] }, "tool_calls") + done;
  expect((await read(reply(""))).toolCalls).toMatchObject([{ id: "a", name: "now", arguments: "{}" }]);
  await expect(read(reply('{"a":'))).rejects.toMatchObject({ kind: "invalid-output" });
});

it.each([
  [
    "interleaved",
    [call("f", '{"a"', { index: 0, id: "x" }), call("g", "{}", { index: 1, id: "y" }), call("", ":1}", { index: 0 })],
  ],
  ["under one index", [call("f", '{"a":1}', { index: 0, id: "x" }), call("g", "{}", { index: 0, id: "y" })]],
  ["with no index or id", [call("f", '{"a"'), call("", ":1}"), call("g", "{}")]],
  [
    "with name and id repeated",
    [call("f", '{"a"', { index: 0, id: "x" }), call("f", ":1}", { index: 0, id: "x" }), call("g", "{}", { index: 1 })],
  ],
])("tells apart calls that come %s", async (_, fragments) => {
  const { toolCalls } = await read(fragments.map((fragment) => chunk({ tool_calls: [fragment] })).join("") + done);
  expect(toolCalls).toMatchObject([
    { name: "f", arguments: '{"a":1}' },
    { name: "g", arguments: "{}" },
  ]);
});

it.each([
  ["eos", "stop"],
  ["model_length", "length"],
  ["content_filter", "content-filter"],
  ["constructor", "other"],
])("reads the finish reason %s as %s", async (raw, finishReason) => {
  expect(await read(whole({ content: "a" }, raw))).toMatchObject({ finishReason, rawFinishReason: raw });
});

it.each([
  [chunk({ content: "a" }) + chunk({}, "error") + done, "server"],
  [whole({ content: "a" }, "insufficient_system_resource"), "server"],
  ['{"choices":null,"error":{"code":429,"message":"Slow down"}}', "rate-limit"],
  ['data: {"choices":[{"error":{"code":402,"message":"No credit"},"finish_reason":"error"}]}\n\n', "quota"],
  ['{"choices":[]}', "server"],
])("fails on an error inside a 200 (%#)", async (reply, kind) => {
  await expect(read(reply)).rejects.toMatchObject({ kind });
});

it("keeps the key out of an error that echoes it", async () => {
  const fetch = async () =>
    Response.json({ error: { message: `Incorrect API key provided: ${apiKey}` } }, { status: 400 });
  await expect(xai({ apiKey, fetch })(question)).rejects.toMatchObject({
    kind: "auth",
    message: expect.not.stringContaining(apiKey),
  });
});

const signed = { type: "reasoning.text", index: 0 };
const sealed = { type: "reasoning.encrypted", data: "blob", index: 0 };
const lookup = { tool_calls: [call("f", "{}", { id: "x", index: 0 })] };
const thinking = (text: string) => ({ type: "thinking", thinking: [{ type: "text", text }] });
it.each([
  [
    "signed reasoning",
    { reasoning: "ab", reasoning_details: [{ ...signed, text: "ab", signature: "s" }], content: "c" },
    [
      { reasoning: "a", reasoning_details: [{ ...signed, text: "a" }] },
      { reasoning_details: [{ ...signed, text: "b" }] },
      { content: "c" },
      { reasoning_details: [{ ...signed, signature: "s" }] },
    ],
    {
      text: "c",
      parts: [{ text: "ab", opaque: { data: { reasoning_details: [{ text: "ab", signature: "s" }] } } }, {}],
    },
  ],
  [
    "encrypted reasoning",
    { reasoning_details: [sealed], ...lookup },
    [lookup, { reasoning_details: [sealed] }],
    { finishReason: "tool-calls" },
  ],
  [
    "thinking parts",
    { content: [thinking("ab"), { type: "text", text: "c" }] },
    [{ content: [thinking("a")] }, { content: [thinking("b")] }, { content: "c" }],
    { parts: [{ type: "reasoning", text: "ab" }, { text: "c" }] },
  ],
  ["a refusal", { refusal: "No." }, [{ refusal: "No" }, { refusal: "." }], { text: "No.", finishReason: "refusal" }],
  [
    "annotations",
    { annotations: [1, 2] },
    [{ annotations: [1] }, { annotations: [2] }],
    { providerData: { annotations: [1, 2] } },
  ],
])("reads %s the same, streamed or not", async (_, message, deltas, expected) => {
  const streamed = await read(deltas.map((delta) => chunk(delta)).join("") + chunk({}, "stop") + done);
  expect(streamed).toEqual(await read(whole(message)));
  expect(streamed).toMatchObject(expected);
});

it("keeps citations and the first choice's log probabilities", async () => {
  const choices = (token: string) =>
    [1, 0].map((index) => ({ index, delta: { content: token + index }, logprobs: { content: [token + index] } }));
  const reply =
    chunk({}, null, { choices: choices("a") }) +
    chunk({}, null, { choices: choices("b") }) +
    chunk({}, "stop", { citations: ["u"] });
  expect(await read(reply)).toMatchObject({ text: "a0b0", providerData: { logprobs: ["a0", "b0"], citations: ["u"] } });
});

const reasoned = { ...usage, completion_tokens_details: { reasoning_tokens: 3 } };
it.each([
  [
    openrouter,
    { usage: { ...reasoned, prompt_tokens_details: { cached_tokens: 6, cache_write_tokens: 2 } } },
    { cacheReadTokens: 6, cacheWriteTokens: 2, reasoningTokens: 3 },
  ],
  [xai, { usage: { ...reasoned, total_tokens: 18 } }, { outputTokens: 8, reasoningTokens: 3 }],
  [
    xai,
    { usage: { ...usage, prompt_tokens_details: { cached_tokens: 30 } } },
    { inputTokens: 40, cacheReadTokens: 30 },
  ],
  [openrouter, { usage: { ...usage, total_tokens: 35 } }, { outputTokens: 25, reasoningTokens: 20 }],
  [mistral, { usage: { ...usage, num_cached_tokens: 4 } }, { cacheReadTokens: 4 }],
  [groq, { x_groq: { usage } }, {}],
])("counts usage by the host's habit (%#)", async (make, rest, expected) => {
  expect((await read(chunk({}, "stop", rest), make)).usage).toEqual({ inputTokens: 10, outputTokens: 5, ...expected });
});
