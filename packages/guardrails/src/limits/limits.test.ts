import { openai } from "@llayer/providers-openai";
import { fallback } from "@llayer/router";
import { mock } from "@llayer/testing";
import { expect, it } from "vitest";
import { ask, outcome } from "../../test/outcome.js";
import {
  allowedModels,
  allowedProviders,
  guardrails,
  isPinned,
  maxLength,
  maxMessages,
  maxTokens,
  notEmpty,
} from "../index.js";

async function sent(guard, fields) {
  const model = mock();
  const { error } = await outcome(guardrails({ input: [guard] })(model), {}, { ...ask("Hi"), ...fields });
  return error?.code ?? model.calls[0].request;
}
const replied = (guard, reply) => outcome(guardrails({ output: [guard] })(mock(reply)));

it("counts messages, and the characters of text, tool arguments and tool results", async () => {
  const messages = [
    { role: "assistant", content: [{ type: "tool-call", id: "1", name: "f", arguments: "{}" }] },
    { role: "tool", toolCallId: "1", content: [{ type: "text", text: "abc" }] },
  ];
  expect(await sent(maxLength(5), { messages })).toEqual({ messages });
  expect(await sent(maxLength(4), { messages })).toBe("maxLength");
  expect(await sent(maxMessages(2), { messages })).toEqual({ messages });
  expect(await sent(maxMessages(1), { messages })).toBe("maxMessages");
});

it("stops a reply at its length limit, and leaves the parts of a shorter one alone", async () => {
  const parts = [
    { type: "text", text: "one " },
    { type: "text", text: "two" },
  ];
  expect((await replied(maxLength(7), parts)).result.parts).toEqual(parts);
  expect(await replied(maxLength(6), parts)).toMatchObject({ text: "one ", error: { code: "maxLength" } });
  const long = await replied(maxLength(6), { toolCalls: [{ name: "f", arguments: { a: "long" } }] });
  expect([long.error.code, long.events]).toEqual(["maxLength", []]);
});

it("takes blanks and bare reasoning for empty, but not a tool call", async () => {
  for (const reply of ["", " \n\u200b", [{ type: "reasoning", text: "Hm." }]]) {
    expect((await replied(notEmpty(), reply)).error.code).toBe("notEmpty");
  }
  expect((await replied(notEmpty(), { toolCalls: [{ name: "f" }] })).result.toolCalls).toHaveLength(1);
});

it("caps maxTokens, in providerOptions too", async () => {
  for (const [asked, given] of [
    [undefined, 100],
    [101, 100],
    [-1, 100],
    [Number.NaN, 100],
    [7, 7],
  ]) {
    expect((await sent(maxTokens(100), { maxTokens: asked })).maxTokens).toBe(given);
  }
  expect(await sent(maxTokens(100, { whenOver: "block" }), { maxTokens: 101 })).toBe("maxTokens");
  for (const body of [
    { max_tokens: null },
    { max_completion_tokens: 101 },
    { generationConfig: { maxOutputTokens: 101 } },
  ]) {
    expect(await sent(maxTokens(100), { providerOptions: { any: body } })).toBe("maxTokens");
  }
});

it("allows models by name or prefix, and sees those in providerOptions", async () => {
  const guard = allowedModels(["small", "big-*"]);
  for (const model of ["small", "big-2"]) expect((await sent(guard, { model })).model).toBe(model);
  for (const model of ["smaller", "a-big-2", undefined]) expect(await sent(guard, { model })).toBe("allowedModels");
  for (const body of [{ model: "huge" }, { models: ["small", "huge"] }]) {
    expect(await sent(guard, { model: "small", providerOptions: { any: body } })).toBe("allowedModels");
  }
  const pinned = allowedModels(["*"], { pinned: true });
  expect(await sent(pinned, { model: "gpt-4o" })).toBe("allowedModels");
  expect(await sent(pinned, { model: "gpt-4o-2024-08-06" })).toHaveProperty("model");
});

it("tells pinned names from aliases", () => {
  const pinned = [
    "gpt-4-0613",
    "claude-sonnet-4-5-20250929",
    "claude-3-5-haiku@20241022",
    "gemini-2.0-flash-001",
    "mistral-large-2411",
    "amazon.nova-pro-v1:0",
    "command-r-08-2024",
  ];
  const aliases = [
    "gpt-4o",
    "claude-sonnet-4-5",
    "chatgpt-4o-latest",
    "llama3-70b-8192",
    "llama-3.1-405b",
    "deepseek-v3",
    "",
  ];
  expect(pinned.filter((name) => !isPinned(name))).toEqual([]);
  expect(aliases.filter(isPinned)).toEqual([]);
});

it("allows providers by name, and blocks where the provider is not known", async () => {
  const fetch = async () => new Response("{}", { status: 401 });
  const provider = openai({ apiKey: "made-up", fetch });
  const kindOf = async (names, next) =>
    (await outcome(guardrails({ input: [allowedProviders(names)] })(next), {}, { ...ask("Hi"), model: "m" })).error
      .kind;
  expect(await kindOf(["openai"], provider)).toBe("auth");
  expect(await kindOf(["anthropic"], provider)).toBe("blocked");
  expect(await kindOf(["openai"], fallback([provider, mock()]))).toBe("blocked");
});

it("refuses bad limits at once", () => {
  expect(() => maxLength(0)).toThrow(/"characters"/);
  expect(() => maxMessages()).toThrow(/"count"/);
  expect(() => maxTokens(1, { whenOver: "cut" })).toThrow(/"whenOver"/);
  expect(() => allowedModels(["*-mini"])).toThrow(/"models"/);
  expect(() => allowedProviders([])).toThrow(/"providers"/);
});
