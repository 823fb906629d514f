import { expect, it } from "vitest";
import { openaiEmbeddings } from "./embeddings.js";

const model = "text-embedding-3-small";
const apiKey = "made-up-key";

function server() {
  const sizes: number[] = [];
  const fetch = async (_: string, init: RequestInit) => {
    const input: string[] = JSON.parse(String(init.body)).input;
    sizes.push(input.length);
    const vector = (text: string) => Buffer.from(Float32Array.of(Number(text) || 0, -0.5).buffer).toString("base64");
    const data = input.map((text, index) => ({ index, embedding: vector(text) })).reverse();
    return Response.json({ data, model, usage: { prompt_tokens: input.length } });
  };
  return { sizes, embed: openaiEmbeddings({ apiKey, fetch }) };
}
const answering = (...data: object[]) =>
  openaiEmbeddings({ apiKey, fetch: async () => Response.json({ data }) })({ model, input: ["a"] });

it("splits a long list, keeps its order and sums usage", async () => {
  const { sizes, embed } = server();
  const input = Array.from({ length: 2_050 }, (_, at) => String(at));
  const { vectors, usage } = await embed({ model, input });
  expect(sizes).toEqual([2_048, 2]);
  expect(vectors).toEqual(input.map((text) => [Number(text), -0.5]));
  expect(usage).toEqual({ inputTokens: 2_050, outputTokens: 0 });
});

it("stays under the token cap even at one token a byte", async () => {
  const { sizes, embed } = server();
  await embed({ model, input: Array(60).fill("語".repeat(2_000)) });
  expect(sizes).toEqual([50, 10]);
});

it("sends nothing for an empty list or an empty text", async () => {
  const { sizes, embed } = server();
  expect((await embed({ model, input: [] })).vectors).toEqual([]);
  await expect(embed({ model, input: ["a", ""] })).rejects.toThrow("input[1] is empty");
  expect(sizes).toEqual([]);
});

it("reads plain numbers, and invents no usage", async () => {
  expect(await answering({ embedding: [1, 2] })).toEqual({ vectors: [[1, 2]], model, provider: "openai" });
});

it.each([[[]], [[{ index: 1, embedding: [1] }]], [[{ embedding: "!" }]], [[{ embedding: [null] }]]])(
  "refuses the broken reply %j",
  async (data) => {
    await expect(answering(...data)).rejects.toMatchObject({ kind: "server", code: "malformed" });
  },
);
