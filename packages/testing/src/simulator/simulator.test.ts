import { once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import Anthropic from "@anthropic-ai/sdk";
import { classify } from "@llayer/core";
import OpenAI from "openai";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { z } from "zod";
import { type Fault, type Simulator, type SimulatorOptions, simulator } from "../index.js";

const messages = [{ role: "user" as const, content: "Grüße, <EMAIL_1> 🙂" }];
const question = { model: "m", messages, max_tokens: 500 };
const echo = "This is a simulated reply. You said: Grüße, <EMAIL_1> 🙂";
const settings = { apiKey: "made-up", maxRetries: 0, logLevel: "off" as const };
const openai = (sim: Simulator) => new OpenAI({ ...settings, baseURL: sim.baseUrl, organization: null, project: null });
const anthropic = (sim: Simulator) => new Anthropic({ ...settings, baseURL: sim.origin, authToken: null });

async function start(options?: SimulatorOptions) {
  const sim = await simulator(options);
  onTestFinished(sim.close);
  return sim;
}

type Extra = {
  max_tokens?: number;
  schema?: Record<string, unknown>;
  tool?: Record<string, unknown>;
  signal?: AbortSignal;
};

async function askOpenAI(sim: Simulator, streamed: boolean, { schema, tool, signal, ...extra }: Extra = {}) {
  const body = {
    ...question,
    ...extra,
    ...(schema && { response_format: { type: "json_schema" as const, json_schema: { name: "s", schema } } }),
    ...(tool && { tools: [{ type: "function" as const, function: { name: "look", parameters: tool } }] }),
  };
  const api = openai(sim).chat.completions;
  const { choices, usage } = await (streamed
    ? api.stream({ ...body, stream_options: { include_usage: true } }, { signal }).finalChatCompletion()
    : api.create(body, { signal }));
  const calls = choices[0]?.message.tool_calls?.map(
    (call) => call.type === "function" && JSON.parse(call.function.arguments),
  );
  const counts = { inputTokens: usage?.prompt_tokens, outputTokens: usage?.completion_tokens };
  return { text: choices[0]?.message.content, finish: choices[0]?.finish_reason, calls, usage: counts };
}

async function askAnthropic(sim: Simulator, streamed: boolean, { schema, tool, signal, ...extra }: Extra = {}) {
  const body = {
    ...question,
    ...extra,
    ...(schema && { output_config: { format: { type: "json_schema" as const, schema } } }),
    ...(tool && { tools: [{ name: "look", input_schema: { ...tool, type: "object" as const } }] }),
  };
  const api = anthropic(sim).messages;
  const { content, usage, stop_reason } = await (streamed
    ? api.stream(body, { signal }).finalMessage()
    : api.create(body, { signal }));
  return {
    text: content.map((block) => (block.type === "text" ? block.text : "")).join(""),
    finish: stop_reason,
    calls: content.flatMap((block) => (block.type === "tool_use" ? [block.input] : [])),
    usage: { inputTokens: usage.input_tokens, outputTokens: usage.output_tokens },
  };
}

const tree = z.object({
  kind: z.enum(["a", "b"]),
  email: z.email(),
  age: z.int().min(18),
  share: z.number().gt(0).lt(1),
  tags: z.array(z.string().min(12)).min(2),
  pair: z.tuple([z.boolean(), z.string().max(2).nullable()]),
  get children() {
    return z.array(tree);
  },
});

describe.each([
  ["OpenAI", false, askOpenAI],
  ["OpenAI", true, askOpenAI],
  ["Anthropic", false, askAnthropic],
  ["Anthropic", true, askAnthropic],
])("the %s SDK, streamed: %s", (_name, streamed, ask) => {
  it("gets the prompt back, with the usage that is logged", async () => {
    const sim = await start();
    const { text, usage } = await ask(sim, streamed);
    expect(text).toBe(echo);
    expect(usage.outputTokens).toBe(14);
    await vi.waitFor(() => expect(sim.requests).toMatchObject([{ usage, outcome: "completed", stream: streamed }]));
  });

  it("is stopped at the token limit", async () => {
    const { text, finish } = await ask(await start(), streamed, { max_tokens: 2 });
    expect(text).toBe("This is ");
    expect(finish).toMatch(/^(length|max_tokens)$/);
  });

  it("gets JSON and tool calls that fit the schema", async () => {
    const sim = await start();
    const schema = z.toJSONSchema(tree);
    expect(tree.safeParse(JSON.parse((await ask(sim, streamed, { schema })).text ?? "")).error).toBeUndefined();
    expect(tree.safeParse((await ask(sim, streamed, { tool: schema })).calls?.[0]).error).toBeUndefined();
  });

  it("gets a scripted reply of text and calls", async () => {
    const toolCalls = [{ name: "a", arguments: { city: "Köln" } }, { name: "b" }];
    const sim = await start({ reply: ({ model }) => ({ text: `from ${model}`, toolCalls }) });
    expect(await ask(sim, streamed)).toMatchObject({ text: "from m", calls: [{ city: "Köln" }, {}] });
  });

  it.each<[Fault, object]>([
    [
      { type: "rate-limit", retryAfterMs: 250 },
      { kind: "rate-limit", retryAfterMs: 250 },
    ],
    [{ type: "rate-limit", hint: "reset", retryAfterMs: 250 }, { retryAfterMs: 250 }],
    [{ type: "rate-limit", hint: "retry-after", retryAfterMs: 1_500 }, { retryAfterMs: 2_000 }],
    [{ type: "rate-limit", hint: "date", retryAfterMs: 3_000 }, { retryAfterMs: 3_000 }],
    ["quota", { kind: "quota" }],
    [529, { kind: "server", status: 529 }],
    ["html", { kind: "server", status: 502 }],
    ["reset", { kind: "network" }],
    ["cut", { kind: "network" }],
  ])("meets %j once", async (fault, expected) => {
    const sim = await start({ faults: [fault] });
    expect(await ask(sim, streamed).catch(classify)).toMatchObject(expected);
    expect((await ask(sim, streamed)).text).toBe(echo);
  });

  it.each<Fault>(["malformed", "error-event", { type: "cut", clean: true }])(
    "gets no answer from %j in a 200",
    async (fault) => {
      const sim = await start({ faults: [fault] });
      await expect(ask(sim, streamed)).rejects.toThrow();
      expect(sim.requests[0]?.status).toBe(200);
    },
  );

  it.each<Fault>(["no-headers", "pings", "stall"])("is held by %s until it leaves", async (fault) => {
    const sim = await start({ faults: [fault] });
    const controller = new AbortController();
    const asking = ask(sim, streamed, { signal: controller.signal }).catch(() => "left");
    await vi.waitFor(() => expect(sim.openRequests).toBe(1), { interval: 5 });
    controller.abort();
    expect(await asking).toBe("left");
    await vi.waitFor(() => expect(sim.totals.clientLeft).toBe(1), { interval: 5 });
  });
});

it("lingers after a whole stream, and leaves nothing on close", async () => {
  const sim = await start({ faults: ["linger"] });
  const response = await fetch(`${sim.baseUrl}/chat/completions`, {
    method: "POST",
    body: JSON.stringify({ ...question, stream: true }),
  });
  expect(new TextDecoder().decode((await response.body?.getReader().read())?.value)).toContain("[DONE]");
  expect(sim.openRequests).toBe(1);
  await sim.close();
  expect([sim.openRequests, sim.openSockets, sim.totals.dropped]).toEqual([0, 0, 1]);
});

it("takes queued faults, then the outage, then the function's, and bounds its log", async () => {
  const sim = await start({ maxLogged: 2, faults: ({ index }) => (index === 3 ? 401 : undefined) });
  const status = () =>
    askOpenAI(sim, false).then(
      () => 200,
      (error) => error.status,
    );
  sim.outage(503);
  sim.fail(500);
  expect([await status(), await status(), await status()]).toEqual([500, 503, 503]);
  sim.heal();
  expect([await status(), await status()]).toEqual([401, 200]);
  expect(sim.requests.map(({ index }) => index)).toEqual([3, 4]);
  expect(sim.totals).toMatchObject({ requests: 5, faults: 4, outputTokens: 14 });
});

it("never sends a token before it is due", async () => {
  const sim = await start({ latencyMs: 30, tokensPerSecond: 200 });
  const startedAt = performance.now();
  let index = 0;
  for await (const { choices } of await openai(sim).chat.completions.create({ ...question, stream: true })) {
    if (choices[0]?.delta.content) expect(performance.now() - startedAt).toBeGreaterThanOrEqual(30 + 5 * index++);
  }
  expect(index).toBe(14);
});

it("stops generating for a client that does not read", async () => {
  const sim = await start({ reply: "word".repeat(500_000) });
  const request = httpRequest(`${sim.baseUrl}/chat/completions`, { method: "POST" });
  const [response] = await once(request.end(JSON.stringify({ model: "m", messages, stream: true })), "response");
  (response as IncomingMessage).on("error", () => {}).destroy();
  await vi.waitFor(() => expect(sim.totals.clientLeft).toBe(1));
  expect(sim.totals.outputTokens).toBeLessThan(250_000);
});

it("embeds like texts near each other, the same in both encodings", async () => {
  const api = openai(await start()).embeddings;
  const input = ["How do I reset my password?", "how can I reset my password", "Tomato soup for dinner"];
  const { data } = await api.create({ model: "e", input });
  const [first = [], near = [], far = []] = data.map(({ embedding }) => embedding);
  const cosine = (other: number[]) => first.reduce((sum, value, index) => sum + value * (other[index] ?? 0), 0);
  expect(cosine(near)).toBeGreaterThan(0.8);
  expect(cosine(far)).toBeLessThan(0.3);
  expect((await api.create({ model: "e", input, encoding_format: "float" })).data).toEqual(data);
});

it("names what is wrong with a fault, a schema, a path or a reply function", async () => {
  const sim = await start();
  expect(() => sim.fail("slow" as Fault)).toThrow('"rate-limit" or');
  await expect(askOpenAI(sim, false, { schema: { $ref: "#" } })).rejects.toThrow("64 levels");
  await expect(openai(sim).models.list()).rejects.toThrow("404");
  await expect(askOpenAI(await start({ reply: () => Promise.reject(new Error("typo")) }), false)).rejects.toThrow(
    /400.*typo/,
  );
});
