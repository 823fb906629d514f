import { expect, it } from "vitest";
import { apiKey } from "../test/exchange.js";
import { geminiEmbeddings } from "./index.js";

it("embeds past the batch cap, in order", async () => {
  const batches: object[][] = [];
  const fetch = async (_: string, init: RequestInit) => {
    const requests: { content: { parts: [{ text: string }] } }[] = JSON.parse(String(init.body)).requests;
    batches.push(requests);
    return Response.json({ embeddings: requests.map(({ content }) => ({ values: [Number(content.parts[0].text)] })) });
  };
  const input = Array.from({ length: 201 }, (_, at) => String(at));
  const providerOptions = { gemini: { taskType: "CLUSTERING" } };
  const result = await geminiEmbeddings({ apiKey, fetch })({ model: "e", input, dimensions: 1, providerOptions });
  expect(result).toEqual({ model: "e", provider: "gemini", vectors: input.map((text) => [Number(text)]) });
  expect(batches.map((batch) => batch.length)).toEqual([100, 100, 1]);
  expect(batches[2]).toEqual([
    { model: "models/e", outputDimensionality: 1, taskType: "CLUSTERING", content: { parts: [{ text: "200" }] } },
  ]);
});

it("refuses an empty text, and a reply that lacks a vector", async () => {
  const embed = geminiEmbeddings({ apiKey, fetch: async () => Response.json({ embeddings: [{ values: [1] }] }) });
  await expect(embed({ model: "e", input: ["a", ""] })).rejects.toThrow("input[1]");
  await expect(embed({ model: "e", input: ["a", "b"] })).rejects.toMatchObject({ kind: "server" });
});
