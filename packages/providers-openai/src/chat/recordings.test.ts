import type { ChatRequest, Message, Part } from "@llayer/core";
import { asList, asRecord, normalize } from "@llayer/stream-normalizer";
import { describeShared, wireExchanges } from "@llayer/test-preset";
import { checkProvider } from "@llayer/testing";
import OpenAI from "openai";
import { expect, it } from "vitest";
import { apiKey, exchange, type Make } from "../../test/chat-host.js";
import {
  azure,
  chatDecoder,
  compatible,
  deepseek,
  groq,
  mistral,
  ollama,
  openai,
  openrouter,
  perplexity,
  snowflake,
  together,
  xai,
} from "../index.js";

type Recorded = OpenAI.ChatCompletionCreateParams & { reasoning?: { effort?: string; max_tokens?: number } };

const hosts: Record<string, Make> = {
  azure,
  deepseek,
  groq,
  mistral,
  ollama,
  openai,
  openrouter,
  perplexity,
  snowflake,
  together,
  xai,
};
const baseUrl = "http://127.0.0.1:1/v1";
const adapterFor =
  (host: string): Make =>
  (options) =>
    hosts[host]?.({ ...options, api: "chat", ...(["azure", "snowflake"].includes(host) && { baseUrl }) }) ??
    compatible({ ...options, name: host, baseUrl });

function toMessage(message: Recorded["messages"][number], issuer: string): Message {
  const given = typeof message.content === "string" ? [{ text: message.content }] : asList(message.content);
  const content = given
    .map(asRecord)
    .map(
      ({ text, image_url }): Part =>
        image_url ? { type: "image", url: String(asRecord(image_url).url) } : { type: "text", text: String(text) },
    );
  if (message.role === "tool") return { role: "tool", toolCallId: message.tool_call_id, content };
  if (message.role !== "assistant") return { role: message.role === "user" ? "user" : "system", content };
  const { reasoning_details } = asRecord(message);
  if (reasoning_details) content.push({ type: "reasoning", text: "", opaque: { issuer, data: { reasoning_details } } });
  for (const call of message.tool_calls ?? []) {
    if (call.type === "function") content.push({ type: "tool-call", id: call.id, ...call.function });
  }
  return { role: "assistant", content };
}

function toRequest(body: Recorded, issuer: string): ChatRequest {
  const format = body.response_format?.type === "json_schema" ? body.response_format.json_schema : undefined;
  return {
    model: body.model,
    messages: body.messages.map((message) => toMessage(message, issuer)),
    maxTokens: body.max_completion_tokens ?? body.max_tokens ?? undefined,
    temperature: body.temperature ?? undefined,
    seed: body.seed ?? undefined,
    tools: body.tools?.flatMap((tool) => (tool.type === "function" ? [{ parameters: {}, ...tool.function }] : [])),
    toolChoice: typeof body.tool_choice === "string" ? body.tool_choice : undefined,
    responseFormat: format && { type: "json", name: format.name, schema: format.schema },
    reasoning: { effort: body.reasoning_effort ?? body.reasoning?.effort, maxTokens: body.reasoning?.max_tokens },
  };
}

/** Drops what clients spell differently to the same effect, and options that a `ChatRequest` cannot hold. */
function essence(body: Recorded) {
  const { n, stream, stream_options, thinking, max_tokens, max_completion_tokens, ...rest } = asRecord(body);
  const plain = {
    ...rest,
    limit: max_tokens ?? max_completion_tokens,
    messages: body.messages.map((message) => ({ ...message, content: message.content || undefined })),
    tools: body.tools?.length
      ? body.tools.map((tool) => ({ ...asRecord(asRecord(tool).function), strict: undefined }))
      : undefined,
  };
  const isDefault = (name: string, value: unknown) =>
    name === "annotations" || (name === "detail" && value === "auto") || (name === "reasoning_content" && value === "");
  return JSON.parse(JSON.stringify(plain, (name, value) => (isDefault(name, value) ? undefined : value)));
}

describeShared("wire", "recorded Chat Completions exchanges", () => {
  const exchanges = wireExchanges("openai-chat");
  const answered = exchanges.filter(({ expected }) => !expected.error);

  it.each(exchanges)("reads $file, whole and cut", async (recording) => {
    await expect(
      checkProvider((fetch) => adapterFor(recording.host)({ apiKey, fetch }), [recording]),
    ).resolves.toBeUndefined();
  });

  it.each(answered.filter(({ request }) => request))("writes the request of $file", async ({ host, request }) => {
    const recorded = request?.body as unknown as Recorded; // the provider accepted it
    const { body } = await exchange(adapterFor(host), toRequest(recorded, host));
    expect(essence(body)).toEqual(essence(recorded));
  });

  const streams = answered.filter(({ host, file }) => host === "openai" && file.includes("-stream-"));
  it.each(streams)("reads the official SDK's chunks of $file", async ({ body, headers }) => {
    const sdk = new OpenAI({ apiKey, baseURL: baseUrl, fetch: async () => new Response(body, { headers }) });
    const chunks = await sdk.chat.completions.create({ model: "m", messages: [], stream: true });
    expect(await normalize(chatDecoder, chunks)).toEqual((await exchange(adapterFor("openai"), {}, body)).result);
  });
});
