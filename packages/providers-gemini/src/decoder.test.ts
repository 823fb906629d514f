import { GoogleGenAI } from "@google/genai";
import { normalize } from "@llayer/stream-normalizer";
import { checkProvider } from "@llayer/testing";
import { describe, expect, it } from "vitest";
import { answering, apiKey, hello, response, sent, sse } from "../test/exchange.js";
import { gemini, geminiDecoder } from "./index.js";

const usageMetadata = {
  promptTokenCount: 10,
  toolUsePromptTokenCount: 2,
  cachedContentTokenCount: 4,
  candidatesTokenCount: 5,
  thoughtsTokenCount: 3,
};
const parts = [
  { text: "Thinking", thought: true, thoughtSignature: "s0" },
  { text: "Grüße 🌍", thoughtSignature: "s1" },
  { inlineData: { mimeType: "image/png", data: "AAAA" }, thoughtSignature: "s2" },
  { executableCode: { language: "PYTHON", code: "1" } },
  { functionCall: { id: "fc1", name: "now", args: {} }, thoughtSignature: "s3" },
];
const whole = response(parts, "STOP", { usageMetadata });
const streamOf = (...text: object[]) =>
  sse(
    ...[...parts.slice(0, 1), ...text, ...parts.slice(2)].map((part) => response([part])),
    response([{ text: "" }], "STOP", { usageMetadata }),
  );
const signedLast = streamOf({ text: "Grüße " }, { text: "🌍" }, { text: "", thoughtSignature: "s1" });
const signedFirst = streamOf({ text: "Grüße ", thoughtSignature: "s1" }, { text: "🌍" });

describe("a Gemini reply", () => {
  it("obeys the rules for providers", async () => {
    const expected = {
      text: "Grüße 🌍",
      toolCalls: [{ name: "now", arguments: {} }],
      inputTokens: 12,
      outputTokens: 8,
    };
    await checkProvider(
      (fetch) => gemini({ apiKey, fetch }),
      [
        { status: 200, headers: { "content-type": "text/event-stream" }, body: signedLast, expected },
        { status: 200, headers: { "content-type": "application/json" }, body: JSON.stringify(whole), expected },
      ],
    );
  });

  it("is the same streamed or not, whichever piece of text is signed", async () => {
    const unstreamed = await answering(whole)(hello);
    expect(unstreamed).toMatchObject({ finishReason: "tool-calls", usage: { cacheReadTokens: 4, reasoningTokens: 3 } });
    expect(unstreamed.parts[2]).toEqual({ type: "image", url: "data:image/png;base64,AAAA", mediaType: "image/png" });
    for (const body of [signedLast, signedFirst]) {
      expect(await answering(body)(hello, { onEvent() {} })).toEqual(unstreamed);
    }
  });

  it("goes back as it came, each signature on its own part", async () => {
    const content = (await answering(signedLast)(hello)).parts;
    const { body } = await sent({
      messages: [...hello.messages, { role: "assistant", content }, { role: "tool", toolCallId: "fc1", content: "9" }],
    });
    expect(body.contents[1].parts).toEqual(parts);
    expect(body.contents[2].parts).toEqual([
      { functionResponse: { id: "fc1", name: "now", response: { output: "9" } } },
    ]);
  });

  it("is read from the official SDK's stream", async () => {
    const fetch = async () => new Response(signedLast, { headers: { "content-type": "text/event-stream" } });
    const ai = new GoogleGenAI({ apiKey, vertexai: false, httpOptions: { baseUrl: "http://127.0.0.1:9", fetch } });
    const chunks = await ai.models.generateContentStream({ model: "gemini-3.5-flash", contents: "Hello" });
    expect((await normalize(geminiDecoder, chunks)).parts).toEqual((await answering(whole)(hello)).parts);
  });

  it.each([
    ["MAX_TOKENS", "length"],
    ["RECITATION", "content-filter"],
    ["NEVER_SEEN", "other"],
  ])("that ends with %s has the reason %s", async (rawFinishReason, finishReason) => {
    expect(await answering(response([], rawFinishReason))(hello)).toMatchObject({ finishReason, rawFinishReason });
  });

  it("gives the token that continues it", async () => {
    const body = { candidates: [{ finishReason: "CONTINUATION", continuationToken: "next" }] };
    expect(await answering(body)(hello)).toMatchObject({
      finishReason: "length",
      providerData: { continuationToken: "next" },
    });
  });

  it("to a blocked prompt is empty and filtered", async () => {
    const result = await answering({ promptFeedback: { blockReason: "OTHER" } })(hello);
    expect(result).toMatchObject({ text: "", finishReason: "content-filter", rawFinishReason: "OTHER" });
  });

  it.each([
    ["invalid-output", sse(response([], "MALFORMED_FUNCTION_CALL"))],
    ["network", ""],
    ["rate-limit", JSON.stringify({ error: { code: 429, status: "RESOURCE_EXHAUSTED" } }, null, 2)],
  ])("that breaks off is a %s error with the output so far", async (kind, tail) => {
    const error = await answering(sse(response([{ text: "Hel" }])) + tail)(hello).catch((thrown) => thrown);
    expect([error.kind, error.partial.text]).toEqual([kind, "Hel"]);
  });

  it("that refuses the account can fall back, and never repeats the key", async () => {
    const body = { error: { code: 400, message: `User location is not supported for ${apiKey}` } };
    const error = await answering(body, 400)(hello).catch((thrown) => thrown);
    expect(error.kind).toBe("auth");
    expect(error.message).not.toContain(apiKey);
  });
});
