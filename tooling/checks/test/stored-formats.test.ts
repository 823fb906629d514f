// Each fixture is what version 1 wrote: the arguments of a store's write, or a reply that a client keeps.
// Never regenerate one. A new version gets a sample of its own.
import { existsSync, readFileSync } from "node:fs";
import { cache, memoryCacheStore } from "@llayer/cache";
import { conversation, memoryConversationStore } from "@llayer/context";
import { prompt, registry } from "@llayer/prompts";
import { anthropic } from "@llayer/providers-anthropic";
import { memoryFlagStore } from "@llayer/router";
import { asFetch } from "@llayer/server";
import { mock } from "@llayer/testing";
import { longTermMemory, memoryFactStore } from "@llayer/workflows";
import { expect, it, vi } from "vitest";

const sample = (name) => JSON.parse(readFileSync(new URL(`fixtures/${name}-v1.json`, import.meta.url), "utf8"));
const model = "claude-opus-5-5";
const user = (content) => ({ role: "user", content });
const question = user("When is the ferry?");
const call = { metadata: { tenant: "acme", user: "u1", conversation: "c1" } };

it("answers from a version 1 cache entry, found under the same key", async () => {
  const store = memoryCacheStore();
  store.set(...sample("cache-entry"));
  vi.spyOn(Date, "now").mockReturnValue(0); // while the entry was fresh
  const reply = await cache({ name: "app", store })(mock())({ model, messages: [question] }, call);
  expect(reply).toMatchObject({ text: "At noon 🌊", cached: true });
});

it("reads a version 1 conversation, by its id and by its owner", async () => {
  const store = memoryConversationStore();
  store.open(...sample("conversation"));
  const layer = conversation({ name: "app", store });
  const messages = [
    { role: "user", content: [{ type: "text", text: "When is the ferry?" }] },
    { role: "assistant", content: [{ type: "text", text: "At noon 🌊" }] },
  ];
  expect(await layer.history("c1", { tenant: "acme" })).toEqual(messages);
  expect(await layer.export({ tenant: "acme", user: "u1" })).toEqual([{ id: "c1", messages }]);
});

it("follows a version 1 prompt label, and rolls it back", async () => {
  const store = memoryFlagStore();
  store.set(...sample("prompt-label"));
  const prompts = ["1", "2", "3"].map((version) => prompt({ name: "p", version, template: "Hi" }));
  const app = registry({ prompts, labels: { p: { production: "1" } }, name: "app", store });
  expect((await app.get("p")).version).toBe("3");
  await app.rollback("p");
  expect((await app.get("p")).version).toBe("2");
});

it("recalls a version 1 fact for its owner", async () => {
  const store = memoryFactStore();
  store.put(...sample("fact"));
  const memory = longTermMemory({ embed: async () => [1, 0], name: "app", store });
  expect(await memory.recall("ferry", call)).toMatchObject([{ text: "Takes the ferry.", similarity: 1 }]);
});

const throughAdapter = (complete, messages) => complete({ model, messages });
const throughServer = (complete, messages) =>
  asFetch(complete)("http://127.0.0.1/v1/messages", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ model, max_tokens: 4000, messages }),
  });

it.each([
  ["thinking-seal", throughAdapter],
  ["server-seal", throughServer],
])("sends back reasoning under a version 1 %s, after the same history alone", async (name, send) => {
  const sent = [];
  const fetch = async (_, init) => {
    sent.push(JSON.parse(init.body).messages[1].content);
    return Response.json({ type: "message", content: [], stop_reason: "end_turn" });
  };
  const complete = anthropic({ apiKey: "made-up-key", baseUrl: "http://127.0.0.1", fetch });
  for (const first of [question, user("When is the bus?")])
    await send(complete, [first, { role: "assistant", content: sample(name) }, user("And tomorrow?")]);
  const text = { type: "text", text: "At noon" };
  expect(sent).toEqual([
    [{ type: "thinking", thinking: "Check the tide.", signature: "made-up-signature" }, text],
    [text],
  ]);
});

it("finds every sample that the manual lists", () => {
  const page = new URL("../../../docs/stored-formats.md", import.meta.url);
  const links = [...readFileSync(page, "utf8").matchAll(/\]\((\.\.\/[^)]+)\)/g)].map(([, link]) => link);
  expect(links).not.toEqual([]);
  expect(links.filter((link) => !existsSync(new URL(link, page)))).toEqual([]);
});
