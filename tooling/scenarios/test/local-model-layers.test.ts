import { fitContext } from "@llayer/context";
import { compose } from "@llayer/core";
import { openai } from "@llayer/providers-openai";
import { fallback, resume } from "@llayer/router";
import { stack } from "@llayer/stack";
import { structured } from "@llayer/structured";
import { describeWith, startLlama } from "@llayer/test-preset";
import { toolLoop } from "@llayer/workflows";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";

const saying = (content) => ({ model: "tiny", messages: [{ role: "user", content }] });

function counted({ baseUrl }) {
  const send = vi.fn((url, init) => fetch(url, init));
  const headers = { connection: "close" };
  return { send, complete: openai({ baseUrl, apiKey: "made-up", api: "chat", headers, fetch: send }) };
}

describeWith("llama", "layers over llama.cpp's server", () => {
  let server: Awaited<ReturnType<typeof startLlama>>;
  beforeAll(async () => {
    server = await startLlama();
  }, 60_000);
  afterAll(() => server?.close());

  it("neither retries nor counts the 500 for an image that a text model cannot take", async () => {
    const { send, complete } = counted(server);
    const app = stack({ targets: [{ complete, model: "tiny" }], circuitBreaker: true });
    const image = saying([{ type: "image", url: "data:image/png;base64,AAAA" }]);
    for (let n = 0; n < 12; n++) await expect(app(image)).rejects.toMatchObject({ kind: "bad-request", status: 500 });
    expect(send).toHaveBeenCalledTimes(12);
    expect((await app(saying("Hello"))).text).toBe("Good day to you!");
  });

  it("runs a loop's tool beneath structured", async () => {
    const run = vi.fn(() => "mild");
    const tools = { weather: { parameters: { type: "object", properties: { city: { type: "string" } } }, run } };
    const schema = {
      type: "object",
      properties: { sky: { const: "mild" } },
      required: ["sky"],
      additionalProperties: false,
    };
    const ask = compose(structured(schema), toolLoop({ tools }))(counted(server).complete);
    expect((await ask({ ...saying("@tool"), maxTokens: 200 })).object).toEqual({ sky: "mild" });
    expect(run.mock.calls.map(([input]) => input)).toEqual([{ city: "Oslo" }]);
  });

  it("trims a history four times too long after one refusal, and is not refused again", async () => {
    const { send, complete } = counted(server);
    const fitted = fitContext()(complete);
    const turn = (role) => ({ role, content: "Some words about the weather. ".repeat(4) });
    const history = Array.from({ length: 32 }, () => [turn("user"), turn("assistant")]).flat();
    for (const last of ["Hello", "Hello again"]) {
      const { text } = await fitted({ model: "tiny", messages: [...history, ...saying(last).messages] });
      expect(text).toBe("Good day to you!");
    }
    expect(send).toHaveBeenCalledTimes(3);
  });

  it("finishes an answer on a spare when the server is killed in mid-stream", async () => {
    const doomed = await startLlama();
    onTestFinished(doomed.close);
    const complete = resume()(fallback([counted(doomed).complete, counted(server).complete]));
    const notes = [];
    let shown = "";
    const result = await complete(
      { ...saying("@endless"), maxTokens: 1_500 },
      {
        onNote: ({ type }) => notes.push(type),
        async onEvent(event) {
          if (shown === "" && event.type === "text") await doomed.close();
          if (event.type === "text") shown += event.text;
        },
      },
    );
    expect(notes).toEqual(["resumed", "fallback"]);
    expect([result.text, result.finishReason]).toEqual([shown, "length"]);
  }, 120_000);
});
