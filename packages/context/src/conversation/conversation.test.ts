import { type ChatRequest, completion, type Message } from "@llayer/core";
import { textOf } from "@llayer/core/kit";
import { checkLayer, checkStore } from "@llayer/testing";
import { expect, it, vi } from "vitest";
import { conversation, memoryConversationStore } from "../index.js";

const call = { metadata: { conversation: "c" } };
const say = (content: string): ChatRequest => ({
  messages: [
    { role: "system", content: "S" },
    { role: "user", content },
  ],
});
const texts = (messages: readonly Message[] = []) => messages.map(({ content }) => textOf(content));
const echo = () => vi.fn(async ({ messages }: ChatRequest) => completion(`${texts(messages).at(-1)}!`));

it("obeys the laws", () => checkLayer(() => conversation({ by: () => crypto.randomUUID() })));

it("has a memory store that keeps the contract, which a blind swap does not", async () => {
  const store = memoryConversationStore();
  await checkStore({ conversations: store });
  await expect(checkStore({ conversations: { ...store, swap: () => true } })).rejects.toThrow("exactly one wins");
});

it("sends a window of history, without degraded turns", async () => {
  const next = echo();
  const complete = conversation({ maxTurns: 1 })(next);
  for (const text of "ab") await complete(say(text), call);
  next.mockResolvedValueOnce(completion("sorry", { degraded: true }));
  for (const text of "cd") await complete(say(text), call);
  expect(texts(next.mock.lastCall?.[0].messages)).toEqual(["S", "b", "b!", "d"]);
});

it("loses and interleaves no concurrent turn", async () => {
  const shared = { name: "n", store: memoryConversationStore() };
  const letters = [..."abcdefghij"];
  await Promise.all(letters.map((text) => conversation(shared)(echo())(say(text), call)));
  const history = texts(await conversation(shared).history("c")).join("");
  expect(history.match(/(.)\1!/g)?.sort()).toEqual(letters.map((text) => `${text}${text}!`));
});

it("keeps a tool result with its call when another turn comes between", async () => {
  const next = echo().mockResolvedValueOnce(completion([{ type: "tool-call", id: "t", name: "f", arguments: "{}" }]));
  const complete = conversation()(next);
  for (const text of "ab") await complete(say(text), call);
  await complete({ messages: [{ role: "tool", toolCallId: "t", content: "r" }] }, call);
  expect(next.mock.calls.slice(1).map(([{ messages }]) => texts(messages))).toEqual([
    ["S", "a", "b"],
    ["b", "b!", "a", "", "r"],
  ]);
});

it("regenerates only on success, and stays forgotten during a turn", async () => {
  const [chat, next] = [conversation(), echo()];
  await chat(next)(say("a"), call);
  next.mockRejectedValueOnce(new Error("down")).mockResolvedValueOnce(completion("again"));
  await expect(chat(next)(say("edited"), chat.regenerate(call))).rejects.toThrow("down");
  await chat(next)({ messages: [] }, chat.regenerate(call));
  expect(texts(await chat.history("c"))).toEqual(["a", "again"]);
  await chat(async () => {
    await chat.forget("c");
    return chat(next)(say("new"), call);
  })(say("old"), call);
  expect(texts(await chat.history("c"))).toEqual(["new", "new!"]);
});

it("rolls old turns into a summary", async () => {
  const chat = conversation({ maxTurns: 2, summarize: (messages) => texts(messages).join("") });
  for (const text of "abc") await chat(echo())(say(text), call);
  expect(texts(await chat.history("c"))).toEqual([expect.stringMatching(/aa!bb!$/), "c", "c!"]);
});

it("exports and erases within one tenant", async () => {
  const chat = conversation();
  for (const tenant of "xy") await chat(echo())(say(tenant), { metadata: { conversation: "c", tenant, user: "u" } });
  await expect(chat.erase({ tenant: "y", user: undefined })).rejects.toThrow(TypeError);
  expect(await chat.erase({ tenant: "x", user: "u" })).toBe(1);
  expect(await chat.history("c", { tenant: "x" })).toEqual([]);
  expect((await chat.export({ tenant: "y" })).map(({ id, messages }) => [id, ...texts(messages)])).toEqual([
    ["c", "y", "y!"],
  ]);
});

it("leaves an unreadable record alone, and refuses a conversation past the store's limit", async () => {
  const store = memoryConversationStore({ maxKeys: 1 });
  await store.open("n", '[null,"c"]', { revision: "1", data: '{"version":2}', ttlMs: 60_000, owners: [] });
  const complete = conversation({ name: "n", store })(echo());
  await expect(complete(say("a"), call)).rejects.toMatchObject({ code: "unreadable-history" });
  await expect(complete(say("a"), { metadata: { conversation: "d" } })).rejects.toMatchObject({ code: "store-failed" });
  expect(await store.read("n", '[null,"c"]')).toEqual({ revision: "1", data: '{"version":2}' });
});

it("keeps a window of tokens, until it expires", async () => {
  const chat = conversation({ maxTokens: 100, ttlMs: 60_000 });
  for (const text of ["long ".repeat(200), "a", "b"]) await chat(echo())(say(text), call);
  expect(texts(await chat.history("c"))).toEqual(["a", "a!", "b", "b!"]);
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 60_000);
  expect(await chat.history("c").finally(() => clock.mockRestore())).toEqual([]);
});
