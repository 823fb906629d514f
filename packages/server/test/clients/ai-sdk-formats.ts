import { createAnthropic } from "@ai-sdk/anthropic";
import { createOpenAI } from "@ai-sdk/openai";
import { generateText, Output, stepCountIs, streamText, tool } from "ai";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { type ClientTarget, defaultModel, expectAbort, freshPrompt, longPrompt } from "./target.js";

/** The AI SDK on the Responses API, which is its default for OpenAI, and on the Messages API. */
export function describeAiSdkFormats(target: () => ClientTarget): void {
  describe.each([
    ["Responses", createOpenAI],
    ["Messages", createAnthropic],
  ])("the AI SDK on %s", (_, create) => {
    const asking = (prompt = freshPrompt()) => {
      const { baseUrl: baseURL, apiKey, fetch, model = defaultModel } = target();
      return { model: create({ baseURL, apiKey, fetch })(model), prompt, maxRetries: 0, maxOutputTokens: 200 };
    };

    describe.each([
      ["unstreamed", generateText],
      ["streamed", streamText],
    ])("%s", (_, ask) => {
      it("gets text", async () => {
        const options = asking();
        expect(await (await ask(options)).text).toContain(options.prompt);
      });

      it("makes a tool round trip", async () => {
        const tools = { weather: tool({ inputSchema: z.object({ city: z.string() }), execute: () => "drizzle" }) };
        expect(await (await ask({ ...asking(), tools, stopWhen: stepCountIs(2) })).text).toContain("drizzle");
      });

      it("gets JSON that fits a schema", async () => {
        const result = await ask({ ...asking(), output: Output.object({ schema: z.object({ age: z.number() }) }) });
        expect(await result.output).toEqual({ age: expect.any(Number) });
      });
    });

    it("gets errors before and after the first output", async () => {
      target().provider.fail(400, { type: "cut", afterTokens: 8 });
      await expect(generateText(asking())).rejects.toMatchObject({ statusCode: 400 });
      let failure: unknown;
      for await (const part of streamText({ ...asking(longPrompt()), onError() {} }).fullStream) {
        if (part.type === "error") failure ??= part.error;
      }
      expect(JSON.stringify(failure)).toContain("The connection to the provider failed");
    });

    it("aborts the work before and after the first output", async () => {
      await expectAbort(target(), "before-output", (abortSignal) => generateText({ ...asking(), abortSignal }));
      await expectAbort(target(), "mid-stream", (abortSignal, onChunk) =>
        streamText({ ...asking(longPrompt()), abortSignal, onChunk }).consumeStream(),
      );
    });
  });
}
