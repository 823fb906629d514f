import { normalize } from "@llayer/stream-normalizer";
import OpenAI from "openai";
import { expect, it } from "vitest";
import { chatDecoder } from "../index.js";

const hello = { choices: [{ index: 0, delta: { content: "Hello" } }] };
const usage = { prompt_tokens: 3, completion_tokens: 1 };

async function throughSdk(chunks: object[], end = "") {
  const fetch = async () => new Response(chunks.map((chunk) => `data: ${JSON.stringify(chunk)}\n\n`).join("") + end);
  const sdk = new OpenAI({ apiKey: "made-up-key", fetch });
  return normalize(chatDecoder, await sdk.chat.completions.create({ model: "m", messages: [], stream: true }));
}

it("takes closing usage as the end of an SDK stream with no finish reason", async () => {
  const reply = await throughSdk([hello, { choices: [], usage }], "data: [DONE]\n\n");
  expect(reply).toMatchObject({ text: "Hello", finishReason: "stop", usage: { outputTokens: 1 } });
});

it.each([[[hello]], [[{ ...hello, usage }]], [[{ choices: [], usage }, hello]]])(
  "fails an SDK stream that stops anywhere else (%#)",
  async (chunks) => {
    await expect(throughSdk(chunks)).rejects.toMatchObject({ kind: "network", partial: { text: "Hello" } });
  },
);
