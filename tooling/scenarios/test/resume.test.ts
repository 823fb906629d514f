import Anthropic from "@anthropic-ai/sdk";
import { GoogleGenAI } from "@google/genai";
import { fitContext } from "@llayer/context";
import { LlmError, stream } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { fallback, resume } from "@llayer/router";
import { wrapFetch } from "@llayer/server";
import { stack } from "@llayer/stack";
import { mock, simulator } from "@llayer/testing";
import OpenAI from "openai";
import { describe, expect, it, onTestFinished } from "vitest";

const apiKey = "made-up";
const whole = "The quick brown fox jumps over the lazy dog.";
const messages = [{ role: "user", content: "Go" }];
const typed = (type, fields) => ({ type, ...fields });
const wordsOf = (text: string) => text.match(/.{1,12}/g);

/** Each format's frames for a reply, written by hand, and how the official client reads them. */
const formats = {
  chat: {
    frames(id, text) {
      const chunk = (delta, finish_reason = null) => ({
        id,
        object: "chat.completion.chunk",
        model: "m",
        choices: [{ index: 0, delta, finish_reason }],
      });
      return [chunk({ role: "assistant" }), ...wordsOf(text).map((content) => chunk({ content })), chunk({}, "stop")];
    },
    async read(fetch) {
      const reply = new OpenAI({ apiKey, baseURL: "http://127.0.0.1:1/v1", fetch }).chat.completions.stream({
        model: "m",
        messages,
      });
      const { choices, id } = await reply.finalChatCompletion();
      expect([choices[0].finish_reason, id]).toEqual(["stop", "r1"]);
      return choices[0].message.content;
    },
  },
  responses: {
    frames(id, text) {
      const at = { item_id: `msg_${id}`, output_index: 0, content_index: 0 };
      const part = { type: "output_text", text, annotations: [] };
      const item = { id: at.item_id, type: "message", role: "assistant", status: "completed", content: [part] };
      const response = { id, object: "response", model: "m", status: "completed", output: [item] };
      return [
        typed("response.created", { response: { ...response, status: "in_progress", output: [] } }),
        typed("response.output_item.added", { output_index: 0, item: { ...item, status: "in_progress", content: [] } }),
        typed("response.content_part.added", { ...at, part: { ...part, text: "" } }),
        ...wordsOf(text).map((delta) => typed("response.output_text.delta", { ...at, delta })),
        typed("response.output_text.done", { ...at, text }),
        typed("response.content_part.done", { ...at, part }),
        typed("response.output_item.done", { output_index: 0, item }),
        typed("response.completed", { response }),
      ].map((frame, sequence_number) => ({ ...frame, sequence_number }));
    },
    async read(fetch) {
      const reply = new OpenAI({ apiKey, baseURL: "http://127.0.0.1:1/v1", fetch }).responses.stream({
        model: "m",
        input: "Go",
      });
      const events = [];
      for await (const event of reply) events.push(event);
      expect(events.map((event) => event.sequence_number)).toEqual(events.map((_, at) => at));
      expect(events.slice(-4)).toMatchObject([
        { type: "response.output_text.done", item_id: "msg_r1", text: whole },
        { type: "response.content_part.done", part: { text: whole } },
        { type: "response.output_item.done", item: { id: "msg_r1", content: [{ text: whole }] } },
        { type: "response.completed", response: { output: [{ content: [{ text: whole }] }] } },
      ]);
      return events.map((event) => event.delta ?? "").join("");
    },
  },
  anthropic: {
    frames: (id, text) => [
      typed("message_start", {
        message: {
          id,
          type: "message",
          role: "assistant",
          model: "m",
          content: [],
          usage: { input_tokens: 1, output_tokens: 1 },
        },
      }),
      typed("content_block_start", { index: 0, content_block: { type: "text", text: "" } }),
      ...wordsOf(text).map((word) =>
        typed("content_block_delta", { index: 0, delta: { type: "text_delta", text: word } }),
      ),
      typed("content_block_stop", { index: 0 }),
      typed("message_delta", { delta: { stop_reason: "end_turn" }, usage: { output_tokens: 9 } }),
    ],
    async read(fetch) {
      const client = new Anthropic({ apiKey, authToken: null, baseURL: "http://127.0.0.1:1", fetch });
      const reply = client.messages.stream({ model: "m", max_tokens: 99, messages });
      const closed = [];
      const { content, stop_reason } = await reply.on("contentBlock", (block) => closed.push(block)).finalMessage();
      expect([stop_reason, content.length, closed.length]).toEqual(["end_turn", 1, 1]);
      return content[0].text;
    },
  },
  gemini: {
    frames(responseId, text) {
      const chunk = (word, more) => ({
        responseId,
        candidates: [{ content: { role: "model", parts: [{ text: word }] }, ...more }],
      });
      return [...wordsOf(text).map((word) => chunk(word)), chunk("", { finishReason: "STOP" })];
    },
    async read(fetch) {
      const client = new GoogleGenAI({
        apiKey,
        vertexai: false,
        httpOptions: { baseUrl: "http://127.0.0.1:1", fetch },
      });
      const chunks = [];
      for await (const chunk of await client.models.generateContentStream({ model: "m", contents: "Go" }))
        chunks.push(chunk);
      expect(chunks.at(-1)).toMatchObject({ responseId: "r1", candidates: [{ finishReason: "STOP" }] });
      return chunks.map((chunk) => chunk.text ?? "").join("");
    },
  },
};

function served(frames): Response {
  const text = frames.map((data) => `${data.type ? `event: ${data.type}\n` : ""}data: ${JSON.stringify(data)}\n\n`);
  return new Response(text.join(""), { headers: { "content-type": "text/event-stream" } });
}

describe.each(Object.entries(formats))("under wrapFetch, a %s stream that breaks after any frame", (_name, format) => {
  const first = format.frames("r1", whole);
  const firstText = first.findIndex((frame) => JSON.stringify(frame).includes("The quick"));
  const cuts = first.map((_, at) => first.slice(0, at)).slice(firstText + 1);

  it("is finished by the client's own host", async () => {
    for (const cut of cuts) {
      const bodies = [];
      const fetch = async (_url, { body }) => served(bodies.push(body) === 1 ? cut : format.frames("r2", whole));
      expect(await format.read(wrapFetch(resume(), { fetch }))).toBe(whole);
      expect(bodies[1]).toContain("The quick");
    }
  });

  it("is finished by a spare", async () => {
    const spare = anthropic({ apiKey, fetch: async () => served(formats.anthropic.frames("r2", whole)) });
    for (const cut of cuts) {
      const layer = (own) => resume()(fallback([own, { model: "claude-haiku-5-5", complete: spare }]));
      expect(await format.read(wrapFetch(layer, { fetch: async () => served(cut) }))).toBe(whole);
    }
  });
});

it("closes the open block before a tool call that the second attempt makes", async () => {
  const [first, second] = [formats.anthropic.frames("r1", whole).slice(0, 3), formats.anthropic.frames("r2", whole)];
  const call = { type: "tool_use", id: "t1", name: "f", input: {} };
  second.splice(
    -1,
    0,
    typed("content_block_start", { index: 1, content_block: call }),
    typed("content_block_delta", { index: 1, delta: { type: "input_json_delta", partial_json: '{"n":2}' } }),
    typed("content_block_stop", { index: 1 }),
  );
  const replies = [first, second];
  const fetch = wrapFetch(resume(), { fetch: async () => served(replies.shift()) });
  const client = new Anthropic({ apiKey, authToken: null, baseURL: "http://127.0.0.1:1", fetch });
  const tools = [{ name: "f", input_schema: { type: "object" } }];
  const closed = [];
  const reply = client.messages.stream({ model: "m", max_tokens: 99, messages, tools });
  await reply.on("contentBlock", (block) => closed.push(block)).finalMessage();
  expect(closed).toMatchObject([{ text: whole }, { ...call, input: { n: 2 } }]);
});

it("never lets fitContext drop the question to make room for the text so far", async () => {
  const model = mock({ text: "and so on ".repeat(100), error: new LlmError("network", "Cut.") }, "the end.");
  const question = { role: "user", content: "Why? ".repeat(250) };
  const complete = resume()(fitContext({ contextWindow: 1_000, answerTokens: 0, trimAt: 0.6 })(model));
  await complete({ model: "gpt-4o", messages: [question] }, { onEvent() {} });
  expect(model.calls[1].request.messages).toMatchObject([question, { role: "assistant" }, { role: "user" }]);
});

it("in a stack, joins a placeholder that is cut anywhere, and charges for each attempt", async () => {
  const provider = await simulator({ reply: ({ body }) => `Mail ${/<EMAIL\w+>/.exec(JSON.stringify(body))} today.` });
  onTestFinished(provider.close);
  const complete = stack({
    targets: [{ provider: "openai", model: "gpt-4o", baseUrl: provider.baseUrl, apiKey }],
    resume: true,
    pii: true,
    circuitBreaker: false,
  });
  for (let afterTokens = 1; afterTokens <= 5; afterTokens++) {
    provider.fail({ type: "cut", afterTokens });
    const spentBefore = complete.cost.totals().usd;
    const reply = stream(complete, { messages: [{ role: "user", content: "Whom? ada@example.com" }] });
    let shown = "";
    for await (const event of reply) if (event.type === "text") shown += event.text;
    const { text, cost } = await reply.completion;
    expect([shown, text]).toEqual(["Mail ada@example.com today.", shown]);
    expect(cost).toBeCloseTo(complete.cost.totals().usd - spentBefore, 10);
  }
  expect(provider.requests).toHaveLength(10);
  expect(JSON.stringify(provider.requests.map(({ body }) => body))).not.toContain("ada@");
});
