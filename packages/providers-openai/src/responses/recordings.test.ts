import type { ChatRequest, Message, Part } from "@llayer/core";
import { httpProvider, normalize, type ProviderOptions } from "@llayer/stream-normalizer";
import { describeShared, wireExchanges } from "@llayer/test-preset";
import { checkProvider } from "@llayer/testing";
import OpenAI from "openai";
import { expect, it } from "vitest";
import { openaiService } from "../service.js";
import { encodeResponses, responsesDecoder } from "./index.js";

const make = (fetch: ProviderOptions["fetch"]) =>
  httpProvider(
    { ...openaiService, encode: encodeResponses, decoder: responsesDecoder },
    { apiKey: "made-up-key", fetch },
  );

type Json = ReturnType<typeof JSON.parse>;
const partsIn = (content: Json): Part[] =>
  typeof content === "string"
    ? [{ type: "text", text: content }]
    : content.map((part: Json) =>
        part.image_url ? { type: "image", url: part.image_url } : { type: "text", text: part.text },
      );

/** Reads a wire body back into the request that it stands for, so that two spellings of one body compare equal. */
function requestOf(body: Json): ChatRequest {
  const messages: Message[] = body.instructions ? [{ role: "system", content: partsIn(body.instructions) }] : [];
  const say = (...parts: Part[]) => {
    const earlier = messages.at(-1)?.role === "assistant" ? (messages.pop()?.content as Part[]) : [];
    messages.push({ role: "assistant", content: [...earlier, ...parts] });
  };
  for (const item of body.input) {
    if (item.type === "reasoning") {
      const text = item.summary.map((section: Json) => section.text).join("\n\n");
      say({
        type: "reasoning",
        text,
        opaque: { issuer: "openai", data: { encryptedContent: item.encrypted_content } },
      });
    } else if (item.type === "function_call") {
      say({ type: "tool-call", id: item.call_id.slice(0, 40), name: item.name, arguments: item.arguments });
    } else if (item.type === "function_call_output") {
      messages.push({ role: "tool", toolCallId: item.call_id.slice(0, 40), content: item.output });
    } else if (item.role === "assistant") say(...partsIn(item.content));
    else messages.push({ role: item.role === "user" ? "user" : "system", content: partsIn(item.content) });
  }
  const format = body.text?.format;
  return {
    model: body.model,
    messages,
    maxTokens: body.max_output_tokens,
    tools: body.tools?.map(({ name, description, parameters }: Json) => ({ name, description, parameters })),
    toolChoice: body.tool_choice,
    responseFormat: format && { type: "json", name: format.name, schema: format.schema },
    reasoning: body.reasoning && { effort: body.reasoning.effort },
  };
}

describeShared("wire", "recorded Responses exchanges", () => {
  for (const exchange of wireExchanges("openai-responses")) {
    const { file, request, status, body = "", headers } = exchange;
    it(`${file} reads as expected, however it is cut`, () => checkProvider(make, [exchange]));
    if (status !== 200 || !request) continue;
    const fetch = async () => new Response(body, { headers });

    it(`${file} is asked for as it was recorded`, async () => {
      const recorded: Json = request.body;
      let sent: Json;
      await make((_, init) => {
        sent = JSON.parse(String(init.body));
        return fetch();
      })(requestOf(recorded));
      expect(requestOf(sent)).toEqual(requestOf(recorded));
      expect(sent.text?.format).toEqual(recorded.text?.format);
      for (const [at, tool] of (recorded.tools ?? []).entries()) if (tool.strict) expect(sent.tools[at]).toEqual(tool);
    });
    if (!file.includes("-stream-")) continue;

    it(`${file} reads the same from the SDK's stream, and from its final response`, async () => {
      const sdk = new OpenAI({ apiKey: "made-up-key", fetch });
      const streamed = await normalize(responsesDecoder, await sdk.responses.create({ model: "m", stream: true }));
      expect(streamed).toEqual(await normalize(responsesDecoder, await fetch()));
      const terminal = body.split("\n").findLast((line) => line.startsWith("data: {")) ?? "";
      const whole = await normalize(responsesDecoder, Response.json(JSON.parse(terminal.slice(6)).response));
      // The provider encrypts afresh for the final event.
      const plain = (value: unknown) =>
        JSON.stringify(value, (key, field) => (key === "encryptedContent" ? "…" : field));
      expect(JSON.parse(plain(whole))).toEqual(JSON.parse(plain(streamed)));
    });
  }
});
