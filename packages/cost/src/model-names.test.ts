import { expect, it } from "vitest";
import { estimateCost } from "./index.js";

// Each mark can be read in two ways, so a search that tried them all would never end.
it.each(["-v1:0", "-1111-11-11"])("answers for a model name that repeats %s", async (mark) => {
  const model = `gpt-4o${mark.repeat(Math.floor(240 / mark.length))}x`;
  const estimate = await estimateCost({ model, messages: [] }, { inputTokens: 1, outputTokens: 1 });
  expect(estimate).toEqual({ inputTokens: 1, outputTokens: 1 });
});
