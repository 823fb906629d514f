import type { ChatRequest, Message, Note, StreamEvent } from "@llayer/core";
import { httpProvider, normalize } from "@llayer/stream-normalizer";
import OpenAI from "openai";
import { describe, expect, it } from "vitest";
import { openaiService } from "../service.js";
import { encodeResponses, responsesDecoder } from "./index.js";

const citation = { type: "url_citation", url: "https://example.com", start_index: 0, end_index: 4 };
const summary = ["Plan.", "Act."].map((text) => ({ type: "summary_text", text }));
const thought = { type: "reasoning", id: "rs_1", summary, encrypted_content: "sealed" };
const content = [{ type: "output_text", text: "Café 🙂", annotations: [citation] }];
const message = { type: "message", id: "msg_1", phase: "commentary", content };
const call = { type: "function_call", id: "fc_1", call_id: "call_1", name: "look", arguments: '{"a":1}' };
const search = { type: "web_search_call", id: "ws_1" };
const usage = {
  input_tokens: 30,
  input_tokens_details: { cached_tokens: 10, cache_write_tokens: 5 },
  output_tokens: 9,
  output_tokens_details: { reasoning_tokens: 4 },
};
const response = {
  id: "resp_1",
  model: "gpt-6-luna",
  status: "completed",
  output: [thought, message, call, search],
  usage,
};
const event = (type: string, output_index: number, fields: object) => ({
  type: `response.${type}`,
  output_index,
  ...fields,
});
const events = [
  event("output_item.added", 0, { item: { ...thought, summary: [], encrypted_content: "sea" } }),
  event("reasoning_summary_text.delta", 0, { summary_index: 0, delta: "Plan." }),
  event("reasoning_summary_text.delta", 0, { summary_index: 1, delta: "Ac" }),
  event("output_item.done", 0, { item: thought }),
  event("output_text.delta", 1, { delta: "Café" }),
  event("output_text.delta", 1, { delta: " 🙂" }),
  event("output_item.added", 2, { item: { ...call, arguments: "" } }),
  event("function_call_arguments.delta", 2, { delta: '{"a"' }),
  { type: "response.completed", response },
];
const sse = (list: object[]) => list.map((data) => `data: ${JSON.stringify(data)}\n\n`).join("");
const streamed = (text: string) => new Response(text, { headers: { "content-type": "text/event-stream" } });
const read = (fields: object) => normalize(responsesDecoder, Response.json({ ...response, ...fields }));
const question: Message = { role: "user", content: "Hi" };

async function send(request: Partial<ChatRequest>) {
  const bodies: string[] = [];
  const notes: Note[] = [];
  const fetch = async (_: string, init: RequestInit) => {
    bodies.push(String(init.body));
    return Response.json(response);
  };
  const adapter = { ...openaiService, encode: encodeResponses, decoder: responsesDecoder };
  await httpProvider(adapter, { apiKey: "made-up-key", fetch })(
    { model: "gpt-6-luna", messages: [question], ...request },
    { onNote: (note) => notes.push(note) },
  );
  return { body: JSON.parse(bodies[0] ?? ""), noted: notes.map((note) => note.setting) };
}

describe("reading", () => {
  it("gives parts, usage, citations and hosted tools' items", async () => {
    expect(await read({})).toMatchObject({
      parts: [
        { type: "reasoning", text: "Plan.\n\nAct." },
        { text: "Café 🙂" },
        { id: "call_1", arguments: '{"a":1}' },
      ],
      finishReason: "tool-calls",
      usage: { inputTokens: 30, cacheReadTokens: 10, cacheWriteTokens: 5, outputTokens: 9, reasoningTokens: 4 },
      providerData: { annotations: [citation], items: [search] },
    });
  });

  it("gives the unstreamed completion from a stream that comes a byte at a time, and from the SDK", async () => {
    const seen: StreamEvent[] = [];
    const bytes = [...new TextEncoder().encode(sse(events))].map((byte) => Uint8Array.of(byte));
    expect(await normalize(responsesDecoder, bytes, { onEvent: (e) => void seen.push(e) })).toEqual(await read({}));
    expect(seen.flatMap((e) => (e.type === "text" ? [e.text] : []))).toEqual(["Café", " 🙂"]);
    const sdk = new OpenAI({ apiKey: "made-up-key", fetch: async () => streamed(sse(events)) });
    expect(await normalize(responsesDecoder, await sdk.responses.create({ stream: true }))).toEqual(await read({}));
  });

  it.each([
    ["max_output_tokens", "length"],
    ["content_filter", "content-filter"],
    ["novel", "other"],
  ])("reads the reason %s as %s", async (reason, finishReason) => {
    const reply = await read({ status: "incomplete", incomplete_details: { reason } });
    expect(reply).toMatchObject({ finishReason, rawFinishReason: reason });
  });

  it("reads a refusal, and a call with no arguments", async () => {
    const refusal = { type: "message", content: [{ type: "refusal", refusal: "No." }] };
    expect(await read({ output: [refusal] })).toMatchObject({ text: "No.", finishReason: "refusal" });
    expect((await read({ output: [{ ...call, arguments: "" }] })).toolCalls[0]?.arguments).toBe("{}");
    await expect(read({ output: [{ ...call, arguments: "{" }] })).rejects.toMatchObject({ kind: "invalid-output" });
  });

  const failed = (error: unknown) => sse([{ type: "response.failed", response: { status: "failed", error } }]);
  it.each([
    ["network", ""],
    ["network", "data: [DONE]\n\n"],
    ["rate-limit", sse([{ type: "error", code: "rate_limit_exceeded", message: "Slow down" }])],
    ["quota", sse([{ type: "error", error: { type: "insufficient_quota", message: "Pay" } }])],
    ["context-length", failed({ code: "context_length_exceeded", message: "Long" })],
    ["bad-request", failed({ code: "invalid_prompt", message: "No" })],
    ["bad-request", failed({ code: "image_too_large", message: "No" })],
    ["content-filter", failed({ code: "image_content_policy_violation", message: "No" })],
    ["server", failed({ code: "server_error", message: "Oops" })],
    ["server", failed(null)],
    ["content-filter", failed({ code: "bio_policy", message: "No" })],
    ["bad-request", failed({ code: "failed_to_download_image", message: "No" })],
    ["bad-request", failed({ code: "data_residency_mismatch", message: "No" })],
  ])("fails as %s, keeping the output so far (%#)", async (kind, ending) => {
    const error = await normalize(responsesDecoder, streamed(sse(events.slice(0, 5)) + ending)).catch((e) => e);
    expect([error.kind, error.partial.text]).toEqual([kind, "Café"]);
  });

  it("refuses a body in another format", async () => {
    await expect(normalize(responsesDecoder, Response.json({ choices: [] }))).rejects.toThrow("Responses format");
  });
});

describe("asking", () => {
  it("replays reasoning, phase and calls in order, and stores nothing", async () => {
    const { parts } = await read({});
    const result: Message = { role: "tool", toolCallId: "call_1", content: "gone", isError: true };
    const { body } = await send({ messages: [question, { role: "assistant", content: parts }, result] });
    expect(body.store).toBe(false);
    expect(body.input).toEqual([
      question,
      { type: "reasoning", summary: [{ type: "summary_text", text: "Plan.\n\nAct." }], encrypted_content: "sealed" },
      { type: "message", role: "assistant", content: "Café 🙂", phase: "commentary" },
      { type: "function_call", call_id: "call_1", name: "look", arguments: '{"a":1}' },
      { type: "function_call_output", call_id: "call_1", output: "Error: gone" },
    ]);
  });

  it("leaves out reasoning that led to nothing, and echoes an open model's in full", async () => {
    const replay = async (output: object[]) =>
      (await send({ messages: [{ role: "assistant", content: (await read({ output })).parts }, question] })).body.input;
    expect(await replay([thought])).toEqual([question]);
    const open = { type: "reasoning", summary: [], content: [{ type: "reasoning_text", text: "Hm." }] };
    expect((await replay([open, message]))[0]).toEqual(open);
  });

  it("sends every system message, images and files, and breakpoints only where they are taken", async () => {
    const messages: Message[] = [
      { role: "system", content: "One" },
      { role: "system", content: [{ type: "text", text: "Two", cache: true }] },
      {
        role: "user",
        content: [
          { type: "image", url: "https://example.com/a.png" },
          { type: "file", url: "data:application/pdf;base64,AAAA" },
          { type: "file", url: "https://example.com/a.pdf" },
        ],
      },
    ];
    expect((await send({ messages })).body.input.map((item: Message) => item.content)).toEqual([
      "One",
      [{ type: "input_text", text: "Two", prompt_cache_breakpoint: { mode: "explicit" } }],
      [
        { type: "input_image", image_url: "https://example.com/a.png", detail: "auto" },
        { type: "input_file", filename: "file.pdf", file_data: "data:application/pdf;base64,AAAA" },
        { type: "input_file", file_url: "https://example.com/a.pdf" },
      ],
    ]);
    expect(JSON.stringify((await send({ messages, model: "gpt-5.4" })).body)).not.toContain("breakpoint");
  });

  it("forces a tool, and asks for JSON in words where the prompt does not", async () => {
    const tools = [{ name: "look", parameters: { type: "object" } }];
    const { body } = await send({ tools, toolChoice: { name: "look" }, responseFormat: { type: "json" } });
    expect(body).toMatchObject({
      input: [{ role: "system", content: "Answer in JSON." }, question],
      tools: [{ type: "function", ...tools[0], strict: false }],
      tool_choice: { type: "function", name: "look" },
      text: { format: { type: "json_object" } },
    });
    await expect(send({ toolChoice: "required" })).rejects.toMatchObject({ kind: "bad-request" });
  });

  it("notes what the format lacks", async () => {
    const { body, noted } = await send({ stop: ["x"], seed: 1, maxTokens: 1 });
    expect([body.max_output_tokens, noted]).toEqual([16, ["stop", "seed", "maxTokens"]]);
  });

  it.each([
    ["gpt-4o", "high", 0, undefined, ["reasoning.effort"]],
    ["gpt-5.4-mini", undefined, 0, undefined, []],
    ["gpt-5.4-mini", "max", undefined, "xhigh", ["reasoning.effort", "temperature"]],
    ["gpt-5", "none", undefined, "minimal", ["reasoning.effort", "temperature"]],
    ["gpt-5.6-luna", "none", 0, "none", []],
    ["gpt-6-luna", "none", undefined, "none", ["temperature"]],
    ["gpt-6.1-sol", "none", undefined, "low", ["reasoning.effort", "temperature"]],
    ["ft:o4-mini:acme::1", undefined, undefined, undefined, ["temperature"]],
    ["my-deployment", "high", 0, "high", []],
  ])("sends %s, asked for effort %s, only what it takes", async (model, effort, temperature, sent, settings) => {
    const { body, noted } = await send({ model, temperature: 0, reasoning: { effort } });
    expect([body.temperature, body.reasoning?.effort, noted]).toEqual([temperature, sent, settings]);
  });
});
