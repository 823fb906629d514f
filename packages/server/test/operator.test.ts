import { anthropic } from "@llayer/providers-anthropic";
import { gemini } from "@llayer/providers-gemini";
import { compatible, openai } from "@llayer/providers-openai";
import { describe, expect, it } from "vitest";
import { asFetch } from "../src/index.js";
import { asking, provider } from "./providers.js";
import { post } from "./wire.js";

const options = (fetch) => ({ apiKey: "made-up-key", baseUrl: "http://127.0.0.1:9/v1", fetch });
const refusal = (message: string) => Response.json({ error: { message, param: "own" } }, { status: 400 });
const user = (part: object) => [{ role: "user", content: [part] }];

describe("a host that refuses a request as the client wrote it", () => {
  async function ask(more: object, reply) {
    const { sent, fetch } = provider(reply);
    const served = asFetch(openai({ ...options(fetch), api: "chat" }));
    const response = await post(served, asking("openai-chat", "Hi", false, { model: "gpt-5-mini", ...more }));
    return { sent, status: response.status, body: await response.json() };
  }

  it.each([
    ["max_tokens", { max_tokens: 500 }],
    ["temperature", { temperature: 0.2 }],
    ["strict", { tools: [{ type: "function", function: { name: "send", strict: true } }] }],
  ])("is asked again with our corrections, if it names %s", async (name, more) => {
    const { sent, status } = await ask(more, (text) =>
      text.includes(`"${name}"`) ? refusal(`Unsupported parameter: '${name}'`) : { text: "Hello" },
    );
    expect([status, sent.length]).toEqual([200, 2]);
  });

  it("is asked again with a system message, if it knows no developer", async () => {
    const { sent, fetch } = provider((text) =>
      text.includes("developer") ? refusal("unknown variant `developer`") : { text: "Hello" },
    );
    const messages = ["developer", "user"].map((role) => ({ role, content: "Hi" }));
    const request = asking("openai-chat", "", false, { model: "local", messages });
    const { status } = await post(asFetch(compatible({ name: "local", ...options(fetch) })), request);
    expect([status, sent.map(({ body }) => body.messages[0].role)]).toEqual([200, ["developer", "system"]]);
  });

  it("is asked once if it names anything else, and its first refusal comes back whole", async () => {
    const other = await ask({ max_tokens: 500, future: 1 }, () => refusal("Unknown parameter: 'future'"));
    expect([other.sent.length, other.body.error.param]).toEqual([1, "own"]);
    const both = await ask({ max_tokens: 500 }, (_, count) => refusal(`No max_tokens, ${count}`));
    expect([both.sent.length, both.body.error]).toEqual([2, { message: "No max_tokens, 1", param: "own" }]);
  });
});

it("keeps the output limit when a layer changes the model and the host is asked in its other API", async () => {
  const { sent, fetch } = provider();
  const adapter = openai({ apiKey: "made-up-key", fetch });
  const served = asFetch((request, call) => adapter({ ...request, model: "gpt-4o" }, call));
  await post(served, asking("openai-chat", "Hi", false, { max_completion_tokens: 77, logprobs: true }));
  expect(sent[0]?.body).toMatchObject({ model: "gpt-4o", logprobs: true, max_completion_tokens: 77 });
});

describe.each(["file:///srv/private.png", "/srv/private.png"])("media at %s", (url) => {
  const image = { type: "image", source: { type: "url", url } };
  it.each([
    ["openai-chat", { messages: user({ type: "image_url", image_url: url }) }],
    ["openai-responses", { input: user({ type: "input_image", image_url: url }) }],
    ["openai-responses", { input: user({ type: "input_file", file_url: url }) }],
    ["anthropic", { messages: user(image) }],
    ["anthropic", { messages: user({ type: "tool_result", tool_use_id: "toolu_1", content: [image] }) }],
    ["gemini", { contents: [{ role: "user", parts: [{ fileData: { mimeType: "image/png", fileUri: url } }] }] }],
  ] as const)("reach no host of the operator's: %s", async (format, more) => {
    const { sent, fetch } = provider();
    const api = format === "openai-chat" ? "chat" : "responses";
    const adapter = { anthropic, gemini }[format]?.(options(fetch)) ?? openai({ ...options(fetch), api });
    const response = await post(asFetch(adapter), asking(format, "", false, more));
    expect([response.status, sent.length]).toEqual([400, 0]);
  });
});
