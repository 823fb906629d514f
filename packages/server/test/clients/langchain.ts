import { HumanMessage, ToolMessage } from "@langchain/core/messages";
import { ChatOpenAI } from "@langchain/openai";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { type ClientTarget, defaultModel, expectAbort, freshPrompt, longPrompt } from "./target.js";

export function describeLangChainClient(target: () => ClientTarget): void {
  const chat = () => {
    const { baseUrl, apiKey, fetch, model = defaultModel } = target();
    return new ChatOpenAI({ model, apiKey, maxRetries: 0, configuration: { baseURL: baseUrl, fetch } });
  };

  describe("LangChain", () => {
    it("gets text and the provider's usage", async () => {
      const prompt = freshPrompt();
      const reply = await chat().invoke(prompt);
      expect(reply.text).toContain(prompt);
      expect(reply.usage_metadata?.output_tokens).toBe(target().provider.requests.at(-1)?.usage.outputTokens);
    });

    it("streams text", async () => {
      const prompt = freshPrompt();
      let text = "";
      for await (const chunk of await chat().stream(prompt)) text += chunk.text;
      expect(text).toContain(prompt);
    });

    it("makes a tool round trip", async () => {
      const model = chat().bindTools([{ name: "weather", schema: z.object({ city: z.string() }) }]);
      const question = new HumanMessage(freshPrompt());
      const asked = await model.invoke([question]);
      expect(asked.tool_calls).toMatchObject([{ name: "weather", args: { city: expect.any(String) } }]);
      const result = new ToolMessage({ content: "drizzle", tool_call_id: asked.tool_calls?.[0]?.id ?? "" });
      expect((await model.invoke([question, asked, result])).text).toContain("drizzle");
    });

    it("gets JSON that fits a schema", async () => {
      const model = chat().withStructuredOutput(z.object({ age: z.number() }));
      expect(await model.invoke(freshPrompt())).toEqual({ age: expect.any(Number) });
    });

    it("gets an error with its status", async () => {
      target().provider.fail(400);
      await expect(chat().invoke(freshPrompt())).rejects.toMatchObject({ status: 400 });
    });

    it("aborts the work before any output", () =>
      expectAbort(target(), "before-output", (signal) => chat().invoke(freshPrompt(), { signal })));

    it("aborts the work mid-stream", () =>
      expectAbort(target(), "mid-stream", async (signal, onOutput) => {
        for await (const _ of await chat().stream(longPrompt(), { signal })) onOutput();
      }));
  });
}
