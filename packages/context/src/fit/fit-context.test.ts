import { completion, LlmError, type Message } from "@llayer/core";
import { checkLayer } from "@llayer/testing";
import { expect, it, vi } from "vitest";
import { countTokens, fitContext } from "../index.js";

const loaded = vi.hoisted(() => [] as string[]);
vi.mock("gpt-tokenizer/bpeRanks/o200k_base", (original) => loaded.push("tokenizer") && original());
vi.mock("@pydantic/genai-prices", (original) => loaded.push("catalogue") && original());

const model = "gpt-4o";
const provider = () => vi.fn(async (_request: { messages: readonly Message[] }) => completion("ok"));
const chat = (turns: number, words = 40): Message[] => [
  { role: "system", content: "Be brief." },
  ...Array.from({ length: turns }, (_, n): Message[] => [
    { role: "user", content: `${n} <|endoftext|>${" word".repeat(words)}` },
    { role: "assistant", content: [{ type: "tool-call", id: `c${n}`, name: "look", arguments: "{}" }] },
    { role: "user", content: "Hurry." },
    { role: "tool", toolCallId: `c${n}`, content: "found" },
  ]).flat(),
];

it("loads the catalogue and the tokenizer only when a request might not fit", async () => {
  const complete = fitContext()(provider());
  await complete({ model, messages: chat(1) });
  expect(loaded).toEqual([]);
  await complete({ model, messages: chat(1, 3_000) });
  expect(loaded).toEqual(["catalogue"]);
  await expect(complete({ model, messages: chat(1, 130_000) })).rejects.toMatchObject({ kind: "context-length" });
  expect(loaded).toEqual(["catalogue", "tokenizer"]);
});

it("obeys the laws", () => checkLayer(() => fitContext(), { badOptions: { trimAt: () => fitContext({ trimAt: 2 }) } }));

it("keeps whole turns and the system prompt, under a prefix that seldom moves", async () => {
  const next = provider();
  const complete = fitContext({ contextWindow: 2_500 })(next);
  for (let turns = 30; turns < 50; turns++) await complete({ model, maxTokens: 500, messages: chat(turns) });
  for (const [{ messages }] of next.mock.calls) {
    expect(messages[0]?.role).toBe("system");
    expect(messages[1]?.content).toMatch(/^\d+ </);
    expect(await countTokens({ model, messages })).toBeLessThanOrEqual(1_800);
  }
  expect(new Set(next.mock.calls.map(([{ messages }]) => messages[1]?.content)).size).toBeLessThanOrEqual(6);
});

it("does not count an image in a tool result as text", async () => {
  const next = provider();
  const image = { type: "image", url: `data:image/png;base64,${"A".repeat(400_000)}` } as const;
  const messages: Message[] = [...chat(2), { role: "tool", toolCallId: "c1", content: [image] }];
  await fitContext({ contextWindow: 20_000 })(next)({ model, messages });
  expect(next.mock.calls[0]?.[0].messages).toBe(messages);
});

it("trims once after a refusal, where the window is unknown", async () => {
  const refusal = new LlmError("context-length", "Too long.");
  const next = provider().mockRejectedValue(refusal);
  await expect(fitContext()(next)({ model: "own", messages: chat(10) })).rejects.toBe(refusal);
  expect(next.mock.calls.map(([{ messages }]) => messages.length < 41)).toEqual([false, true]);
});

it.each([
  ["counts as we do", 1, true],
  ["counts four times as many", 4, true],
  ["counts more, and does not say how many", 2, false],
])("trims to the size that a refusal states, and remembers it, where the provider %s", async (_how, scale, tells) => {
  const sizes: number[] = [];
  const complete = fitContext()(async (request) => {
    const inputTokens = (await countTokens(request)) * scale;
    sizes.push(inputTokens);
    if (inputTokens <= 2_048) return completion("ok");
    throw new LlmError("context-length", "Too long.", { overflow: { limit: 2_048, ...(tells && { inputTokens }) } });
  });
  await complete({ model: "own", messages: chat(120) });
  expect(sizes).toHaveLength(tells ? 2 : 3);
  sizes.length = 0;
  await complete({ model: "own", messages: chat(121), maxTokens: 64_000 });
  expect(sizes).toEqual([expect.toSatisfy((size) => size > 400)]);
  await complete({ model: "other", messages: chat(120) });
  expect(sizes[1]).toBeGreaterThan(2_048);
});

it("reuses a summary within a tenant, cuts it between code points, and drops when it fails", async () => {
  const [next, summarize] = [provider(), vi.fn(async () => "🌊".repeat(999))];
  const complete = fitContext({ contextWindow: 2_000, summarize })(next);
  for (const tenant of ["a", "a", "b"]) await complete({ model, messages: chat(40) }, { metadata: { tenant } });
  expect(summarize).toHaveBeenCalledTimes(2);
  expect(next.mock.calls[1]?.[0].messages[1]).toEqual({
    role: "user",
    content: expect.stringMatching(/\n🌊{1,200}$/u),
  });
  summarize.mockRejectedValue(new Error("down"));
  await complete({ model, messages: chat(40) });
  expect(next.mock.calls[3]?.[0].messages[1]?.content).toMatch(/^\d+ </);
});

it("knows a cap on input that is below the window", async () => {
  const request = { model: "openai/gpt-6-luna", messages: chat(1, 930_000) };
  await expect(fitContext()(provider())(request)).rejects.toThrow("room for 922000");
});

it("does not ask again once output has left", async () => {
  const refusal = new LlmError("context-length", "Too long.");
  const next = vi.fn(async (_request, call) => {
    await call.onEvent({ type: "text", text: "Once" });
    throw refusal;
  });
  await expect(fitContext()(next)({ model, messages: chat(5) }, { onEvent() {} })).rejects.toBe(refusal);
  expect(next).toHaveBeenCalledOnce();
});
