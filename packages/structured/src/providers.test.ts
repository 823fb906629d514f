import { stream } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { gemini } from "@llayer/providers-gemini";
import { openai } from "@llayer/providers-openai";
import { simulator } from "@llayer/testing";
import { expect, it, onTestFinished } from "vitest";
import { z } from "zod";
import { structured } from "./index.js";

const apiKey = "made-up-key";
const request = { model: "any", messages: [{ role: "user" as const, content: "Who?" }] };
const person = z.object({ name: z.string(), tags: z.array(z.string()) });

const anthropicReply = (input: unknown) => ({
  type: "message",
  role: "assistant",
  content: [{ type: "tool_use", id: "call_1", name: "final_answer", input }],
  stop_reason: "tool_use",
  usage: { input_tokens: 5, output_tokens: 2 },
});
const geminiReply = (args: unknown) => ({
  candidates: [{ content: { parts: [{ functionCall: { name: "final_answer", args } }] }, finishReason: "STOP" }],
  usageMetadata: { promptTokenCount: 5, candidatesTokenCount: 2 },
});

it.each([
  ["Anthropic", anthropic, anthropicReply],
  ["Gemini", gemini, geminiReply],
])("tells %s where a wrapped answer is wrong, by the schema that it was shown", async (_, adapter, replyOf) => {
  const bodies: string[] = [];
  const fetch = async (_url: unknown, init?: RequestInit) =>
    Response.json(replyOf({ value: bodies.push(String(init?.body)) === 1 ? [3] : ["Ada"] }));
  const reply = await structured(z.array(z.string()), { mode: "tool" })(adapter({ apiKey, fetch }))(request);
  expect(reply).toMatchObject({ object: ["Ada"], usage: { inputTokens: 10, outputTokens: 4 } });
  expect(bodies[1]).toContain("- value.0: ");
});

it.each(["auto", "tool"] as const)("streams an object from the simulator in %s mode", async (mode) => {
  const provider = await simulator();
  onTestFinished(() => provider.close());
  for (const adapter of [openai, anthropic]) {
    const reply = stream(structured(person, { mode })(adapter({ apiKey, baseUrl: provider.baseUrl })), request);
    let last: unknown;
    for await (const event of reply) if (event.type === "object") last = event.value;
    expect(person.parse(last)).toEqual((await reply.completion).object);
  }
  expect(provider.requests).toHaveLength(2);
});
