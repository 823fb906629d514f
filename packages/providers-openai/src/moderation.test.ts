import { expect, it } from "vitest";
import { openaiModeration } from "./moderation.js";

it("gives the flagged categories and every score", async () => {
  const sent: unknown[] = [];
  const scores = { hate: 0.1, violence: 0.9 };
  const fetch = async (url: string, init: RequestInit) => {
    sent.push(url, JSON.parse(String(init.body)));
    const results = [{ flagged: true, categories: { hate: false, violence: true }, category_scores: scores }];
    return Response.json({ model: "omni-1", results });
  };
  expect(await openaiModeration({ apiKey: "made-up-key", fetch })({ input: ["a"] })).toEqual({
    results: [{ flagged: true, categories: ["violence"], scores }],
    model: "omni-1",
    provider: "openai",
  });
  expect(sent).toEqual(["https://api.openai.com/v1/moderations", { model: "omni-moderation-latest", input: ["a"] }]);
});

it.each([{}, { results: [{}] }])("never reads %j as a pass", async (body) => {
  const moderate = openaiModeration({ apiKey: "made-up-key", fetch: async () => Response.json(body) });
  await expect(moderate({ input: ["a"] })).rejects.toMatchObject({ kind: "server", code: "malformed" });
});
