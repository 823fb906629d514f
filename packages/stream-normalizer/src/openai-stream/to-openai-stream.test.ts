import { type Complete, type Completion, completion, LlmError, type StreamEvent, stream } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { bedrock } from "@llayer/providers-bedrock";
import { gemini } from "@llayer/providers-gemini";
import { openai } from "@llayer/providers-openai";
import { describeShared, type WireExchange, wireExchanges } from "@llayer/test-preset";
import OpenAI from "openai";
import { describe, expect, it } from "vitest";
import { toOpenAIStream } from "../index.js";

const request = { model: "m", messages: [{ role: "user" as const, content: "Hi" }] };
const apiKey = "made-up-key-0123456789";
const baseUrl = "http://127.0.0.1:9/v1";
const text = (value: string) => ({ type: "text", text: value }) as const;
const whole = (id: string, json: string) => ({ type: "tool-call", id, name: "f", arguments: json }) as const;
const piece = (id: string, json: string) => ({ ...whole(id, json), type: "tool-call-delta" }) as const;
const served = (complete: Complete) => toOpenAIStream(stream(complete, request), { includeUsage: true });

function scripted(events: StreamEvent[], outcome: Completion | Error): Complete {
  return async (_, call) => {
    for (const event of events) await call?.onEvent?.(event);
    if (outcome instanceof Error) throw outcome;
    return outcome;
  };
}

function client(complete: Complete) {
  const fetch = async () => new Response(served(complete), { headers: { "content-type": "text/event-stream" } });
  return new OpenAI({ apiKey, baseURL: baseUrl, fetch, maxRetries: 0 }).chat.completions;
}

async function deltasOf(complete: Complete) {
  const deltas = [];
  for await (const chunk of await client(complete).create({ ...request, stream: true })) {
    if (chunk.choices[0]) deltas.push(chunk.choices[0].delta);
  }
  return deltas;
}

const finalOf = (complete: Complete) => client(complete).stream(request).finalChatCompletion();

describe("toOpenAIStream", () => {
  it("gives the official SDK reasoning, text, the finish reason and usage", async () => {
    const result = completion("Hi", {
      finishReason: "length",
      model: "real",
      usage: { inputTokens: 3, outputTokens: 2 },
    });
    const complete = scripted([{ type: "reset" }, { type: "reasoning", text: "Hm" }, text("Hi")], result);
    expect(await deltasOf(complete)).toEqual([{ role: "assistant", reasoning_content: "Hm" }, { content: "Hi" }, {}]);
    expect(await finalOf(complete)).toMatchObject({
      model: "real",
      choices: [{ finish_reason: "length", message: { content: "Hi" } }],
      usage: { prompt_tokens: 3, completion_tokens: 2, total_tokens: 5 },
    });
  });

  it("sends each tool call once, however it came", async () => {
    const calls = [whole("a", '{"x":1}'), whole("b", "{}"), whole("c", "{}"), whole("d", '{"y":2}')];
    const pieces = [piece("a", '{"x"'), piece("b", ""), piece("c", "null"), piece("a", ":1}")];
    const [choice] = (await finalOf(scripted([...pieces, ...calls], completion(calls)))).choices;
    expect(choice?.finish_reason).toBe("tool_calls");
    expect(choice?.message.tool_calls).toMatchObject(
      calls.map((call) => ({ id: call.id, function: { name: "f", arguments: call.arguments } })),
    );
  });

  it("takes the given id and model, and sends usage only when asked", async () => {
    const reply = stream(async () => completion("Hi", { usage: { inputTokens: 1, outputTokens: 1 } }), request);
    const lines = (await new Response(toOpenAIStream(reply, { id: "x", model: "y" })).text()).trim().split("\n\n");
    expect(lines.pop()).toBe("data: [DONE]");
    const named = { id: "x", model: "y" };
    expect(lines.map((line) => JSON.parse(line.slice(6)))).toMatchObject([named, named]);
  });

  it.each<[string, StreamEvent[], Completion | Error]>([
    ["cut off", [text("Hel")], new LlmError("network", "cut off")],
    ["failed before its end", [], new Error("a private detail")],
    ["started over", [text("Hel"), { type: "reset" }, text("Hello")], completion("Hello")],
    ["arguments changed", [piece("a", '{"x":1'), whole("a", '{"x":2}')], completion([whole("a", '{"x":2}')])],
    ["withdrawn", [piece("a", "{")], completion("")],
    ["workflow", [whole("a", "{}"), { type: "step" }, text("Done")], completion("Done")],
  ])("ends with the error '%s', and never a stop", async (words, events, outcome) => {
    const complete = scripted(events, outcome);
    await expect(deltasOf(complete)).rejects.toThrow(words);
    expect(await new Response(served(complete)).text()).not.toMatch(/\[DONE]|"finish_reason":"|private/);
  });

  it("holds the source back, and aborts it on cancel", async () => {
    let written = 0;
    let signal: AbortSignal | undefined;
    const reader = served(async (_, call) => {
      signal = call?.signal;
      while (written++ < 10_000 && !signal?.aborted) await call?.onEvent?.(text("x"));
      return completion("");
    }).getReader();
    await reader.read();
    await new Promise((resolve) => setImmediate(resolve));
    expect(written).toBeLessThan(40);
    await reader.cancel();
    expect(signal?.aborted).toBe(true);
  });
});

function replaying({ format, status, headers, body, bodyBase64 }: WireExchange): Complete {
  const fetch = async () => new Response(body ?? Buffer.from(bodyBase64 ?? "", "base64"), { status, headers });
  const options = { apiKey, baseUrl, fetch };
  if (format === "anthropic") return anthropic(options);
  if (format === "gemini") return gemini(options);
  if (format === "bedrock") return bedrock({ ...options, region: "us-east-1" });
  return openai({ ...options, api: format === "openai-chat" ? "chat" : "responses" });
}

describeShared("wire", "recorded exchanges", () => {
  it.each(["openai-chat", "openai-responses", "anthropic", "gemini", "bedrock"] as const)(
    "lets the official SDK read every %s recording",
    async (format) => {
      const exchanges = wireExchanges(format);
      expect(exchanges.length).toBeGreaterThan(0);
      for (const exchange of exchanges) {
        const { file, expected } = exchange;
        const complete = replaying(exchange);
        if (expected.error) {
          await expect(deltasOf(complete), file).rejects.toBeInstanceOf(OpenAI.APIError);
          continue;
        }
        const { choices, usage } = await finalOf(complete);
        const read = {
          text: choices[0]?.message.content ?? "",
          toolCalls: (choices[0]?.message.tool_calls ?? [])
            .filter((call) => call.type === "function")
            .map((call) => ({ name: call.function.name, arguments: JSON.parse(call.function.arguments) })),
          inputTokens: usage?.prompt_tokens,
          outputTokens: usage?.completion_tokens,
        };
        expect(read, file).toMatchObject(expected);
        expect((await deltasOf(complete)).map((delta) => delta.content ?? "").join(""), file).toBe(read.text);
      }
    },
    30_000,
  );
});
