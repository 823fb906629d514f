import type { Message } from "@llayer/core";
import { describe, expect, it } from "vitest";
import { apiKey, sent } from "../test/exchange.js";

const tools = [{ name: "weather", parameters: { type: "object" } }];
const call = (id: string, name: string) => ({ type: "tool-call", id, name, arguments: "{}" }) as const;
const png = { type: "image", url: "data:image/png;base64,AAAA" } as const;
const foreign: Message[] = [
  { role: "user", content: "Go" },
  {
    role: "assistant",
    content: [
      { type: "reasoning", text: "Hmm", opaque: { issuer: "anthropic", data: { signature: "theirs" } } },
      call("toolu_1", "weather"),
      call("toolu_2", "photo"),
    ],
  },
  { role: "tool", toolCallId: "toolu_2", content: [{ type: "text", text: "Here" }, png] },
  { role: "tool", toolCallId: "toolu_1", content: "Offline", isError: true },
];

describe("a Gemini request", () => {
  it("has the key in a header and the model encoded in the path", async () => {
    const { url, headers } = await sent({ model: "models/../a b?c#d" }, true);
    expect(url).toBe(
      "https://generativelanguage.googleapis.com/v1beta/models/..%2Fa%20b%3Fc%23d:streamGenerateContent?alt=sse",
    );
    expect(headers).toMatchObject({ "x-goog-api-key": apiKey });
  });

  it("keeps every system message, in order, and sends files by address", async () => {
    const { body } = await sent({
      messages: [
        { role: "system", content: "One" },
        { role: "user", content: [{ type: "file", url: "https://example.com/a.pdf" }] },
        { role: "system", content: "Two" },
      ],
    });
    expect(body.systemInstruction.parts).toEqual([{ text: "One" }, { text: "Two" }]);
    expect(body.contents).toEqual([
      { role: "user", parts: [{ fileData: { mimeType: "application/pdf", fileUri: "https://example.com/a.pdf" } }] },
    ]);
  });

  it("goes on with another provider's tool calls, with results in the calls' order", async () => {
    const { body } = await sent({ messages: foreign });
    expect(body.contents.slice(1).map((turn: { parts: unknown }) => turn.parts)).toEqual([
      [
        { functionCall: { name: "weather", args: {} }, thoughtSignature: "skip_thought_signature_validator" },
        { functionCall: { name: "photo", args: {} } },
      ],
      [
        { functionResponse: { name: "weather", response: { error: "Offline" } } },
        { functionResponse: { name: "photo", response: { output: "Here" } } },
        { inlineData: { mimeType: "image/png", data: "AAAA" } },
      ],
    ]);
  });

  it("has no placeholder where the model needs no signature", async () => {
    const { body } = await sent({ model: "gemini-2.5-flash", messages: foreign });
    expect(body.contents[1].parts[0]).toEqual({ functionCall: { name: "weather", args: {} } });
  });

  it.each([
    ["none", { mode: "NONE" }],
    ["required", { mode: "ANY" }],
    [{ name: "weather" }, { mode: "ANY", allowedFunctionNames: ["weather"] }],
  ] as const)("gives the tool choice %j", async (toolChoice, config) => {
    expect((await sent({ tools, toolChoice })).body.toolConfig.functionCallingConfig).toEqual(config);
  });

  it.each([
    ["gemini-2.5-flash", { effort: "none" }, { thinkingBudget: 0 }, 0],
    ["gemini-2.5-pro", { effort: "none" }, { thinkingBudget: 128 }, 1],
    ["gemini-2.5-flash", { maxTokens: 99_999 }, { includeThoughts: true, thinkingBudget: 24_576 }, 1],
    ["gemini-3.5-flash", { effort: "minimal" }, { includeThoughts: true, thinkingLevel: "MINIMAL" }, 0],
    ["gemini-4-argon", { effort: "none" }, { thinkingLevel: "LOW" }, 1],
    ["gemini-4-hydrogen", { effort: "max" }, { includeThoughts: true, thinkingLevel: "XHIGH" }, 1],
    ["gemini-3.8-flash", { maxTokens: 9_000 }, { includeThoughts: true, thinkingLevel: "MEDIUM" }, 1],
    ["gemini-2.0-flash", { effort: "high" }, undefined, 1],
  ])("asks %s for %j in its own terms", async (model, reasoning, config, noteCount) => {
    const { body, notes } = await sent({ model, reasoning });
    expect(body.generationConfig.thinkingConfig).toEqual(config);
    expect(notes).toHaveLength(noteCount);
  });

  it("leaves out, with a note, what the model would ignore or refuse", async () => {
    const newer = await sent({ model: "gemini-4-argon", temperature: 0, stop: [..."abcdef"] });
    expect(newer.body.generationConfig).toEqual({ stopSequences: [..."abcde"] });
    expect(newer.notes).toEqual(["setting-adjusted stop", "setting-omitted temperature"]);
    const older = await sent({ model: "gemini-2.5-flash", temperature: 0, tools, responseFormat: { type: "json" } });
    expect(older.body.generationConfig).toEqual({ temperature: 0 });
    expect(older.notes).toEqual(["setting-omitted responseFormat"]);
  });

  it.each<[string, Message[]]>([
    ["not empty", [{ role: "system", content: "Alone" }]],
    ["cannot continue", [{ role: "assistant", content: "Once" }]],
    ["no earlier tool call", [{ role: "tool", toolCallId: "lost", content: "1" }]],
  ])("is refused with the words '%s'", async (words, messages) => {
    await expect(sent({ model: "gemini-4-argon", messages })).rejects.toMatchObject({
      kind: "bad-request",
      message: expect.stringContaining(words),
    });
  });
});
