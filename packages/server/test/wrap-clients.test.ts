import { createAnthropic } from "@ai-sdk/anthropic";
import { createGoogleGenerativeAI } from "@ai-sdk/google";
import { createOpenAI } from "@ai-sdk/openai";
import Anthropic from "@anthropic-ai/sdk";
import { betaZodTool } from "@anthropic-ai/sdk/helpers/beta/zod";
import { ApiError, GoogleGenAI } from "@google/genai";
import { ChatAnthropic } from "@langchain/anthropic";
import { ChatOpenAI } from "@langchain/openai";
import { compose } from "@llayer/core";
import { budget } from "@llayer/cost";
import { pii } from "@llayer/pii";
import { retry } from "@llayer/retry";
import { Agent, tool as agentTool, OpenAIResponsesModel, Runner } from "@openai/agents";
import { generateText, stepCountIs, streamText, tool } from "ai";
import OpenAI from "openai";
import { zodResponseFormat, zodTextFormat } from "openai/helpers/zod";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";
import { wrapFetch } from "../src/index.js";
import { provider, type Turn, wires } from "./providers.js";
import { sse } from "./wire.js";

const [baseURL, apiKey, address] = ["http://127.0.0.1:9/v1", "made-up-key-0123456789", "ada@example.com"];
const prompt = `Write to ${address}`;
const messages = [{ role: "user" as const, content: prompt }];
const parameters = z.object({ to: z.string() });

/** Two turns that think and call the tool, and then the answer. */
const looping = (_: string, count: number): Turn =>
  count < 3
    ? { thought: "I will mail <EMAIL_1> now", call: { name: "send", json: '{"to":"<EMAIL_1>"}' } }
    : { text: "Sent to <EMAIL_1>." };

function under(reply: Parameters<typeof provider>[0] = looping) {
  const { sent, fetch } = provider(reply);
  const layers = compose(pii(), retry({ attempts: 2, baseMs: 1 }), budget({ limits: [{ usd: 5, per: "day" }] }));
  const send = vi.fn((input) => `done for ${input.to}`);
  function expectLoop(answer: unknown, isSigned = true) {
    expect(answer).toBe(`Sent to ${address}.`);
    expect(send.mock.calls.map(([input]) => input)).toEqual([{ to: address }, { to: address }]);
    expect(sent.map(({ text }) => text).join()).not.toContain(address);
    expect(sent[2]?.text).toContain("done for <EMAIL_1>");
    if (isSigned) expect(sent[2]?.text).toContain("signed-1");
    expect([...(sent[0]?.headers.values() ?? [])].join()).toContain(apiKey);
  }
  return { sent, send, expectLoop, options: { baseURL, apiKey, fetch: wrapFetch(layers, { fetch }) } };
}

const claude = (options) => new Anthropic({ ...options, baseURL: "http://127.0.0.1:9", authToken: null });
const google = ({ fetch }) =>
  new GoogleGenAI({ apiKey, vertexai: false, httpOptions: { baseUrl: "http://127.0.0.1:9", fetch } });

describe.each([false, true])("a tool loop with reasoning (streamed: %s)", (stream) => {
  it("openai's runTools", async () => {
    const { options, send, expectLoop } = under();
    const tools = [
      {
        type: "function" as const,
        function: { name: "send", description: "", parameters: {}, parse: JSON.parse, function: send },
      },
    ];
    expectLoop(
      await new OpenAI(options).chat.completions
        .runTools({ model: "gpt-4o-mini", messages, tools, stream })
        .finalContent(),
      false,
    );
  });

  it("Anthropic's tool runner", async () => {
    const { options, send, expectLoop } = under();
    const tools = [betaZodTool({ name: "send", description: "", inputSchema: parameters, run: send })];
    const runner = claude(options).beta.messages.toolRunner({
      model: "claude-haiku-4-5",
      max_tokens: 100,
      messages,
      tools,
      stream,
    });
    expectLoop((await runner.runUntilDone()).content[0].text, false); // the provider keeps its thread
  });

  it("Google's automatic function calling", async () => {
    const { options, send, expectLoop } = under();
    const callable = {
      tool: async () => ({ functionDeclarations: [{ name: "send" }] }),
      callTool: async (calls) =>
        calls.map(({ name, args }) => ({ functionResponse: { name, response: { output: send(args) } } })),
    };
    const { models } = google(options);
    const request = { model: "gemini-2.5-flash", contents: prompt, config: { tools: [callable] } };
    let text = "";
    for await (const chunk of stream
      ? await models.generateContentStream(request)
      : [await models.generateContent(request)]) {
      text += chunk.candidates?.[0]?.content?.parts?.map((part) => (part.thought ? "" : (part.text ?? ""))).join("");
    }
    expectLoop(text);
  });

  it.each([
    ["Responses", (options) => createOpenAI(options)("gpt-5-mini")],
    ["Chat Completions", (options) => createOpenAI(options).chat("gpt-4o-mini")],
    ["Messages", (options) => createAnthropic(options)("claude-haiku-4-5")],
    ["Gemini", (options) => createGoogleGenerativeAI(options)("gemini-2.5-flash")],
  ])("the AI SDK on %s", async (name, model) => {
    const { options, send, expectLoop } = under();
    const tools = { send: tool({ inputSchema: parameters, execute: send }) };
    const request = {
      model: model(options),
      prompt,
      tools,
      stopWhen: stepCountIs(3),
      providerOptions: { openai: { store: false } },
    };
    expectLoop(await (await (stream ? streamText : generateText)(request)).text, name !== "Chat Completions");
  });

  it.each([
    ["ChatOpenAI", ({ fetch }) => new ChatOpenAI({ model: "gpt-4o-mini", apiKey, configuration: { baseURL, fetch } })],
    [
      "ChatAnthropic",
      ({ fetch }) =>
        new ChatAnthropic({ model: "claude-haiku-4-5", apiKey, anthropicApiUrl: baseURL, clientOptions: { fetch } }),
    ],
  ])("LangChain's %s", async (name, make) => {
    const { options, send, expectLoop } = under();
    const model = make(options).bindTools([{ name: "send", description: "", schema: parameters }]);
    const history: object[] = [...messages];
    for (;;) {
      let reply = stream ? undefined : await model.invoke(history);
      if (stream) for await (const chunk of await model.stream(history)) reply = reply?.concat(chunk) ?? chunk;
      if (!reply.tool_calls?.length) return expectLoop(reply.text, name === "ChatAnthropic");
      history.push(reply, {
        role: "tool",
        tool_call_id: reply.tool_calls[0].id,
        content: send(reply.tool_calls[0].args),
      });
    }
  });

  it("@openai/agents", async () => {
    // It runs a call only once for each id.
    const { options, send, expectLoop } = under((text, count) => {
      const turn = looping(text, count);
      const body = JSON.parse(text).stream
        ? sse(wires["openai-responses"].stream(turn))
        : JSON.stringify(wires["openai-responses"].whole(turn));
      return new Response(body.replace(/\b(call|fc|rs)_1/g, `$1_${count}`));
    });
    const tools = [agentTool({ name: "send", description: "", parameters, execute: (input) => send(input) })];
    const agent = new Agent({
      name: "Mailer",
      tools,
      model: new OpenAIResponsesModel(new OpenAI(options), "gpt-4o-mini"),
    });
    const result = await new Runner({ tracingDisabled: true }).run(agent, prompt, { stream });
    await result.completed;
    expectLoop(result.finalOutput);
  });
});

it("parses structured replies with openai's helpers, and keeps the request id", async () => {
  const client = new OpenAI(under(() => ({ text: '{"to":"<EMAIL_1>"}' })).options);
  const chat = await client.chat.completions.parse({
    model: "gpt-4o-mini",
    messages,
    response_format: zodResponseFormat(parameters, "mail"),
  });
  const text = { format: zodTextFormat(parameters, "mail") };
  const streamed = await client.responses.stream({ model: "gpt-4o-mini", input: prompt, text }).finalResponse();
  expect([chat.choices[0]?.message.parsed, streamed.output_parsed]).toEqual([{ to: address }, { to: address }]);
  expect(chat._request_id).toBe("req_1");
});

describe("errors and aborts", () => {
  const failing = (status: number) => () => Response.json({ error: { message: "No", code: status } }, { status });
  const asks = {
    openai: (options, signal?) =>
      new OpenAI(options).chat.completions.stream({ model: "gpt-4o-mini", messages }, { signal }).finalContent(),
    anthropic: (options, signal?) =>
      claude(options).messages.stream({ model: "claude-haiku-4-5", max_tokens: 9, messages }, { signal }).finalText(),
    async google(options, abortSignal?) {
      for await (const _ of await google(options).models.generateContentStream({
        model: "gemini-2.5-flash",
        contents: prompt,
        config: { abortSignal },
      }));
    },
  };

  it.each([
    ["openai", 401, OpenAI.AuthenticationError, 1],
    ["openai", 429, OpenAI.RateLimitError, 2],
    ["anthropic", 529, Anthropic.InternalServerError, 2],
    ["google", 404, ApiError, 1],
  ])("%s throws its own class for a %i, and adds no retries to ours", async (name, status, errorClass, requests) => {
    const { options, sent } = under(failing(status));
    const error = await asks[name](options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(errorClass);
    expect([error.status, sent.length]).toEqual([status, requests]);
  });

  it("openai knows a connection that failed", async () => {
    const { options } = under(() => Promise.reject(new TypeError("fetch failed")));
    await expect(asks.openai({ ...options, maxRetries: 0 })).rejects.toBeInstanceOf(OpenAI.APIConnectionError);
  });

  const opening = { openai: "openai-chat", anthropic: "anthropic", google: "gemini" };
  const begun = (name: string) =>
    new TextEncoder().encode(sse(wires[opening[name]].stream({ text: "Hello there" }, {}).slice(0, 3)));

  it.each(Object.keys(asks))("%s throws when the stream is cut", async (name) => {
    await expect(asks[name](under(() => new Response(begun(name))).options)).rejects.toThrow(
      /cut off|connection|Incomplete/,
    );
  });

  it.each(Object.keys(asks))("%s lets the provider go when it aborts in mid-stream", async (name) => {
    const controller = new AbortController();
    const cancel = vi.fn();
    const body = new ReadableStream(
      {
        start: (stream) => stream.enqueue(begun(name)),
        pull: () => void setImmediate(() => controller.abort()),
        cancel,
      },
      { highWaterMark: 0 },
    );
    await expect(asks[name](under(() => new Response(body)).options, controller.signal)).rejects.toThrow(/abort/i);
    await vi.waitFor(() => expect(cancel).toHaveBeenCalled());
  });
});
