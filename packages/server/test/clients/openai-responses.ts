import OpenAI from "openai";
import { zodTextFormat } from "openai/helpers/zod";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { type ClientTarget, defaultModel, expectAbort, freshPrompt, longPrompt } from "./target.js";

export function describeOpenAIResponsesClient(target: () => ClientTarget): void {
  const responses = () => {
    const { baseUrl, apiKey, fetch } = target();
    return new OpenAI({ baseURL: baseUrl, apiKey, fetch }).responses;
  };
  const asking = (input = freshPrompt()) => ({ model: target().model ?? defaultModel, input });
  const ask = (streamed: boolean, body: Omit<OpenAI.Responses.ResponseCreateParams, "stream">, signal?: AbortSignal) =>
    streamed ? responses().stream(body, { signal }).finalResponse() : responses().create(body, { signal });

  describe("the openai client's Responses API", () => {
    describe.each([false, true])("streamed: %s", (streamed) => {
      it("gets text and the provider's usage", async () => {
        const body = asking();
        const { output_text, status, usage } = await ask(streamed, body);
        expect(output_text).toContain(body.input);
        expect(status).toBe("completed");
        const served = target().provider.requests.at(-1)?.usage;
        expect(usage).toMatchObject({ input_tokens: served?.inputTokens, output_tokens: served?.outputTokens });
      });

      it("makes a tool round trip", async () => {
        const parameters = { type: "object", properties: { city: { type: "string" } }, required: ["city"] };
        const body = {
          ...asking(),
          tools: [{ type: "function" as const, name: "weather", parameters, strict: false }],
        };
        const [call] = (await ask(streamed, body)).output;
        if (call?.type !== "function_call") expect.unreachable();
        expect(JSON.parse(call.arguments)).toEqual({ city: expect.any(String) });
        const result = { type: "function_call_output" as const, call_id: call.call_id, output: "drizzle" };
        const answer = await ask(streamed, { ...body, input: [{ role: "user", content: body.input }, call, result] });
        expect(answer.output_text).toContain("drizzle");
      });

      it("gets an HTTP error before any output", async () => {
        target().provider.fail(400);
        await expect(ask(streamed, asking())).rejects.toBeInstanceOf(OpenAI.BadRequestError);
      });

      it("aborts the work before any output", () =>
        expectAbort(target(), "before-output", (signal) => ask(streamed, asking(), signal)));
    });

    it("gets JSON that fits a schema", async () => {
      const text = { format: zodTextFormat(z.object({ age: z.number() }), "person") };
      expect((await responses().parse({ ...asking(), text })).output_parsed).toEqual({ age: expect.any(Number) });
    });

    it("is told which field is refused", () =>
      expect(ask(false, { ...asking(), previous_response_id: "resp_1" })).rejects.toMatchObject({
        status: 400,
        param: "previous_response_id",
      }));

    it("gets an error when the stream is cut", async () => {
      target().provider.fail({ type: "cut", afterTokens: 8 });
      await expect(ask(true, asking(longPrompt()))).rejects.toMatchObject({ code: "network" });
    });

    it("aborts the work mid-stream", () =>
      expectAbort(target(), "mid-stream", (signal, onOutput) =>
        responses().stream(asking(longPrompt()), { signal }).on("response.output_text.delta", onOutput).done(),
      ));
  });
}
