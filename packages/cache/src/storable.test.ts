import { completion } from "@llayer/core";
import { expect, it, vi } from "vitest";
import { cache } from "./index.js";

it.each([
  ["a reply of white space", 2, completion(" \n")],
  ["a string of white space", 2, "\t"],
  ["a word with white space around it", 1, completion(" a\n")],
])("when the model gives %s, two equal calls make %i requests", async (_what, requests, reply) => {
  const model = vi.fn(async () => reply);
  const complete = cache()(model);
  for (let call = 0; call < 2; call++) await complete({ messages: [{ role: "user", content: "Hi" }] });
  expect(model).toHaveBeenCalledTimes(requests);
});
