import Anthropic from "@anthropic-ai/sdk";
import { describe, expect, it } from "vitest";
import { type ClientTarget, defaultModel, expectAbort, freshPrompt, longPrompt } from "./target.js";

export function describeAnthropicClient(target: () => ClientTarget): void {
  const messages = () => {
    const { baseUrl, apiKey, fetch } = target();
    return new Anthropic({ baseURL: baseUrl.replace(/\/v1$/, ""), apiKey, authToken: null, fetch }).messages;
  };
  const asking = (content = freshPrompt()) => ({
    model: target().model ?? defaultModel,
    max_tokens: 200,
    messages: [{ role: "user" as const, content }],
  });
  const ask = (streamed: boolean, body: Anthropic.MessageCreateParamsNonStreaming, signal?: AbortSignal) =>
    streamed ? messages().stream(body, { signal }).finalMessage() : messages().create(body, { signal });
  const schema = { type: "object" as const, properties: { city: { type: "string" } }, required: ["city"] };

  describe("the Anthropic client", () => {
    describe.each([false, true])("streamed: %s", (streamed) => {
      it("gets text and the provider's usage", async () => {
        const prompt = freshPrompt();
        const reply = await ask(streamed, asking(prompt));
        const served = target().provider.requests.at(-1)?.usage;
        expect(reply).toMatchObject({
          content: [{ type: "text", text: expect.stringContaining(prompt) }],
          stop_reason: "end_turn",
          usage: { input_tokens: served?.inputTokens, output_tokens: served?.outputTokens },
        });
      });

      it("makes a tool round trip", async () => {
        const body = { ...asking(), tools: [{ name: "weather", input_schema: schema }] };
        const { content, stop_reason } = await ask(streamed, body);
        const [call] = content;
        if (call?.type !== "tool_use") expect.unreachable();
        expect([stop_reason, call.input]).toEqual(["tool_use", { city: expect.any(String) }]);
        const result = { type: "tool_result" as const, tool_use_id: call.id, content: "drizzle" };
        const answer = await ask(streamed, {
          ...body,
          messages: [...body.messages, { role: "assistant", content }, { role: "user", content: [result] }],
        });
        expect(answer.content).toMatchObject([{ text: expect.stringContaining("drizzle") }]);
      });

      it("gets JSON that fits a schema", async () => {
        const { content } = await ask(streamed, {
          ...asking(),
          output_config: { format: { type: "json_schema", schema } },
        });
        expect(content.map((block) => block.type === "text" && JSON.parse(block.text))).toEqual([
          { city: expect.any(String) },
        ]);
      });

      it("gets an HTTP error before any output", async () => {
        target().provider.fail(400);
        await expect(ask(streamed, asking())).rejects.toMatchObject({
          status: 400,
          error: { type: "error", error: { type: "invalid_request_error" } },
        });
      });

      it("aborts the work before any output", () =>
        expectAbort(target(), "before-output", (signal) => ask(streamed, asking(), signal)));
    });

    it("is told which field is refused", () =>
      expect(ask(false, { ...asking(), container: "c1" })).rejects.toThrow("`container`"));

    it("gets an error when the stream is cut", async () => {
      target().provider.fail({ type: "cut", afterTokens: 8 });
      await expect(ask(true, asking(longPrompt()))).rejects.toMatchObject({
        status: undefined,
        error: { error: { type: "api_error" } },
      });
    });

    it("aborts the work mid-stream", () =>
      expectAbort(target(), "mid-stream", (signal, onOutput) =>
        messages().stream(asking(longPrompt()), { signal }).on("text", onOutput).done(),
      ));
  });
}
