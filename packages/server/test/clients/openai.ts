import OpenAI from "openai";
import { zodResponseFormat } from "openai/helpers/zod";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { type ClientTarget, defaultModel, expectAbort, freshPrompt, longPrompt, sentLast } from "./target.js";

export function describeOpenAIClient(target: () => ClientTarget): void {
  const chat = () => {
    const { baseUrl, apiKey, fetch } = target();
    return new OpenAI({ baseURL: baseUrl, apiKey, fetch }).chat.completions;
  };
  const asking = (content = freshPrompt()) => ({
    model: target().model ?? defaultModel,
    messages: [{ role: "user" as const, content }],
  });

  describe("the openai client", () => {
    it.each([false, true])("gets text and the provider's usage (streamed: %s)", async (streamed) => {
      const prompt = freshPrompt();
      const { choices, usage } = streamed
        ? await chat()
            .stream({ ...asking(prompt), stream_options: { include_usage: true } })
            .finalChatCompletion()
        : await chat().create(asking(prompt));
      expect(choices).toMatchObject([{ finish_reason: "stop", message: { content: expect.stringContaining(prompt) } }]);
      const served = target().provider.requests.at(-1)?.usage;
      expect(usage).toMatchObject({ prompt_tokens: served?.inputTokens, completion_tokens: served?.outputTokens });
    });

    it.each([false, true])("makes a tool round trip (streamed: %s)", async (streamed) => {
      const parameters = { type: "object", properties: { city: { type: "string" } }, required: ["city"] };
      const weather = {
        name: "weather",
        description: "The sky",
        parameters,
        parse: JSON.parse,
        function: () => "drizzle",
      };
      const body = { ...asking(), tools: [{ type: "function" as const, function: weather }] };
      const runner = streamed ? chat().runTools({ ...body, stream: true }) : chat().runTools(body);
      expect(await runner.finalContent()).toContain("drizzle");
      expect(sentLast(target())).toContain("weather");
    });

    it("gets JSON that fits a schema", async () => {
      const response_format = zodResponseFormat(z.object({ age: z.number() }), "person");
      const { choices } = await chat().parse({ ...asking(), response_format });
      expect(choices[0]?.message.parsed).toEqual({ age: expect.any(Number) });
    });

    it.each([false, true])("gets an HTTP error before any output (streamed: %s)", async (stream) => {
      target().provider.fail(400);
      await expect(chat().create({ ...asking(), stream })).rejects.toBeInstanceOf(OpenAI.BadRequestError);
    });

    it("is told which field is refused", async () => {
      await expect(chat().create({ ...asking(), messages: [] })).rejects.toMatchObject({
        status: 400,
        param: "messages",
      });
    });

    it("gets an error when the stream is cut", async () => {
      target().provider.fail({ type: "cut", afterTokens: 8 });
      const chunks = await chat().create({ ...asking(longPrompt()), stream: true });
      const reading = (async () => {
        for await (const chunk of chunks) expect(chunk.choices[0]?.finish_reason).toBeNull();
      })();
      await expect(reading).rejects.toBeInstanceOf(OpenAI.APIError);
    });

    it.each([false, true])("aborts the work before any output (streamed: %s)", (stream) =>
      expectAbort(target(), "before-output", (signal) => chat().create({ ...asking(), stream }, { signal })),
    );

    it("aborts the work mid-stream", () =>
      expectAbort(target(), "mid-stream", async (signal, onOutput) => {
        for await (const _ of await chat().create({ ...asking(longPrompt()), stream: true }, { signal })) onOutput();
      }));
  });
}
