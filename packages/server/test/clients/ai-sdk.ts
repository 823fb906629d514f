import { createOpenAI } from "@ai-sdk/openai";
import { generateText, Output, stepCountIs, streamText, tool } from "ai";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { type ClientTarget, defaultModel, expectAbort, freshPrompt, longPrompt } from "./target.js";

export function describeAiSdkClient(target: () => ClientTarget): void {
  const asking = (prompt = freshPrompt()) => {
    const { baseUrl, apiKey, fetch, model = defaultModel } = target();
    return { model: createOpenAI({ baseURL: baseUrl, apiKey, fetch }).chat(model), prompt, maxRetries: 0 };
  };

  describe("the AI SDK", () => {
    it.each([false, true])("gets text and the provider's usage (streamed: %s)", async (streamed) => {
      const prompt = freshPrompt();
      const result = streamed ? streamText(asking(prompt)) : await generateText(asking(prompt));
      expect(await result.text).toContain(prompt);
      expect((await result.usage).outputTokens).toBe(target().provider.requests.at(-1)?.usage.outputTokens);
    });

    it.each([false, true])("makes a tool round trip (streamed: %s)", async (streamed) => {
      const weather = tool({ inputSchema: z.object({ city: z.string() }), execute: async () => "drizzle" });
      const options = { ...asking(), tools: { weather }, stopWhen: stepCountIs(2) };
      expect(await (streamed ? streamText(options) : await generateText(options)).text).toContain("drizzle");
    });

    it("gets JSON that fits a schema", async () => {
      const { output } = await generateText({
        ...asking(),
        output: Output.object({ schema: z.object({ age: z.number() }) }),
      });
      expect(output).toEqual({ age: expect.any(Number) });
    });

    it("gets an error with its status", async () => {
      target().provider.fail(400);
      await expect(generateText(asking())).rejects.toMatchObject({ statusCode: 400 });
    });

    it("gets an error when the stream is cut", async () => {
      target().provider.fail({ type: "cut", afterTokens: 8 });
      const errors: unknown[] = [];
      await streamText({ ...asking(longPrompt()), onError: ({ error }) => void errors.push(error) }).consumeStream();
      expect(errors).toMatchObject([{ code: "network" }]);
    });

    it("aborts the work before any output", () =>
      expectAbort(target(), "before-output", (abortSignal) => generateText({ ...asking(), abortSignal })));

    it("aborts the work mid-stream", () =>
      expectAbort(target(), "mid-stream", async (abortSignal, onOutput) => {
        for await (const _ of streamText({ ...asking(longPrompt()), abortSignal }).textStream) onOutput();
      }));
  });
}
