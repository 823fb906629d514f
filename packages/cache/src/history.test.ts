import { conversation } from "@llayer/context";
import { type Complete, completion } from "@llayer/core";
import { fallback } from "@llayer/router";
import { longTermMemory } from "@llayer/workflows";
import { expect, it } from "vitest";
import { cache, semanticCache } from "./index.js";

const repeatFirst: Complete = async ({ messages }) => completion(JSON.stringify(messages[0].content));

async function say(complete: Complete, id: string, content: string) {
  return (await complete({ messages: [{ role: "user", content }] }, { metadata: { conversation: id } })).text;
}

it("refuses to stand above conversation, where its key cannot see the history", () => {
  const remembering = conversation()(repeatFirst);
  expect(() => cache()(remembering)).toThrow(/List conversation before cache/);
  expect(() => cache()(fallback([repeatFirst, remembering]))).toThrow(/List conversation before cache/);
  expect(() => semanticCache({ embed: async () => [1] })(remembering)).toThrow(/before semanticCache/);
});

it("refuses to stand above longTermMemory, where its key cannot see a user's facts", () => {
  expect(() => cache()(longTermMemory({ embed: async () => [1] })(repeatFirst))).toThrow(/List longTermMemory before/);
});

it("keeps histories apart from beneath conversation", async () => {
  const complete = conversation()(cache()(repeatFirst));
  await say(complete, "a", "My code is 1234.");
  await say(complete, "b", "Hello.");
  expect([await say(complete, "a", "Repeat that."), await say(complete, "b", "Repeat that.")]).toEqual([
    expect.stringContaining("1234"),
    expect.stringContaining("Hello"),
  ]);
});
