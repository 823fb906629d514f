import { conversation, fitContext } from "@llayer/context";
import { compose } from "@llayer/core";
import { cost } from "@llayer/cost";
import { anthropic } from "@llayer/providers-anthropic";
import { gemini } from "@llayer/providers-gemini";
import { openai, openaiEmbeddings } from "@llayer/providers-openai";
import { structured } from "@llayer/structured";
import { planner, toolLoop } from "@llayer/workflows";
import { describe, expect, it, vi } from "vitest";

const apiKey = "made-up";
const request = { model: "m", messages: [{ role: "user", content: "Go" }] } as const;
const usage = { prompt_tokens: 100, completion_tokens: 10 };
const whole = (message, finish_reason = "stop") => Response.json({ choices: [{ message, finish_reason }], usage });
const says = (content) => whole({ content });
const calls = (text, name = "f") =>
  whole({ tool_calls: [{ id: "a", function: { name, arguments: text } }] }, "tool_calls");
const fails = (status, error) => Response.json({ error }, { status });

/** A Chat Completions host that gives these replies in turn, and has a strict template. */
function host(...replies: Response[]) {
  const bodies = [];
  const fetch = async (_url, { body }) => {
    bodies.push(JSON.parse(body));
    const roles = bodies.at(-1).messages.map(({ role }) => role[0]);
    expect(roles.join("")).toMatch(/^s?u(a(u|t+))*$/);
    return replies.shift();
  };
  return { bodies, complete: openai({ apiKey, baseUrl: "http://127.0.0.1:1/v1", api: "chat", fetch }) };
}

describe("a tool call's arguments", () => {
  it.each([
    ['{"n":2,}', '{"n":2}'],
    ['{"a":[1,],"b":",}",\n}', '{"a":[1],"b":",}"\n}'],
    ["{'a': 'it\\'s \"so\"', 'b': True, c: None}", '{"a": "it\'s \\"so\\"", "b": true, "c": null}'],
    ['{"a":"one\ntwo"}', '{"a":"one\\ntwo"}'],
    ['```json\n{"n":2}\n```', '{"n":2}'],
    ['"{\\"n\\":2}"', '{"n":2}'],
    ['{}{"n":2}', '{"n":2}'],
    ['{"id":1234567890123456789,}', '{"id":1234567890123456789}'],
  ])("are mended where there is one reading: %s", async (written, expected) => {
    expect((await host(calls(written)).complete(request)).toolCalls[0].arguments).toBe(expected);
  });

  it.each(['{"n":2', '{"n":1}{"n":2}', '{"p":"d:\\work\\new"}', '{"a":fal}', "[1]", '{"n":2} or so', "{'a':'it's'}"])(
    "are refused where a repair would be a guess: %s",
    async (written) => {
      await expect(host(calls(written)).complete(request)).rejects.toMatchObject({ code: "malformed-tool-call" });
    },
  );

  const piece = (text, more = {}, name?) => ({ index: 0, ...more, function: { name, arguments: text } });
  const first = (text) => piece(text, { id: "a" }, "f");
  const unnumbered = { index: undefined };
  it.each([
    ["an empty object first", [first("{}"), piece('{"n"'), piece(":2}")], ['{"n":2}']],
    ["an empty object last", [first('{"n":2}'), piece("{}")], ['{"n":2}']],
    ["an empty object alone", [first("{}"), piece('{"n":2}', { index: 1, id: "b" }, "g")], ["{}", '{"n":2}']],
    ["the whole again", [first('{"n"'), piece(":2}"), first('{"n":2}')], ['{"n":2}']],
    ["all so far each time", [first('{"n":'), piece('{"n":2'), piece('{"n":2}')], ['{"n":2}']],
    ["a nested object like its parent", [first('{"n":'), piece('{"n":2}'), piece("}")], ['{"n":{"n":2}}']],
    ["a new id in each fragment", [first('{"n"'), piece(":2}", { id: "b" }, "f")], ['{"n":2}']],
    [
      "two calls with one index and no id",
      [piece('{"n":1}', {}, "f"), piece('{"n":2}', {}, "f")],
      ['{"n":1}', '{"n":2}'],
    ],
    [
      "two calls mixed, with ids alone",
      [
        piece('{"n"', { ...unnumbered, id: "a" }, "f"),
        piece('{"m"', { ...unnumbered, id: "b" }, "g"),
        piece(":1}", { ...unnumbered, id: "a" }),
        piece(":2}", { ...unnumbered, id: "b" }),
      ],
      ['{"n":1}', '{"m":2}'],
    ],
  ])("are read from a stream that sends %s", async (_habit, fragments, expected) => {
    const choices = [...fragments.map((each) => ({ delta: { tool_calls: [each] } })), { finish_reason: "tool_calls" }];
    const text = choices.map((choice) => `data: ${JSON.stringify({ choices: [choice] })}\n\n`).join("");
    const { toolCalls } = await host(new Response(text)).complete(request, { onEvent() {} });
    expect(toolCalls.map((call) => call.arguments)).toEqual(expected);
  });

  const id = '{"id":1234567890123456789}';
  it.each([
    [
      "anthropic",
      anthropic,
      `{"content":[{"type":"tool_use","id":"a","name":"f","input":${id}}],"stop_reason":"tool_use"}`,
    ],
    [
      "gemini",
      gemini,
      `{"candidates":[{"content":{"parts":[{"functionCall":{"name":"f","args":${id}}}]},"finishReason":"STOP"}]}`,
    ],
  ])("keep a long id exact on the way in and back out, with %s", async (_name, adapter, reply) => {
    const fetch = vi.fn(async () => new Response(reply));
    const complete = adapter({ apiKey, fetch });
    const { parts, toolCalls } = await complete(request);
    const result = { role: "tool", toolCallId: toolCalls[0].id, content: "ok" };
    const messages = [...request.messages, { role: "assistant", content: parts }, result];
    await complete({ model: "m", messages, tools: [{ name: "f", parameters: { type: "object" } }] });
    expect(toolCalls[0].arguments).toBe(id);
    expect(fetch.mock.calls[1][1].body).toContain(id);
  });
});

it("takes a window's size from the host, and never from an echo of the prompt", async () => {
  const message = "Bad value: This model's maximum context length is 300 tokens";
  const refusalOf = (content) =>
    host(fails(400, { message }))
      .complete({ model: "m", messages: [{ role: "user", content }] })
      .catch((error) => error);
  expect((await refusalOf("Go")).overflow).toEqual({ limit: 300 });
  expect((await refusalOf(message.slice(11))).overflow).toBeUndefined();
});

it("lets an error name a setting of an embeddings request", async () => {
  const fetch = async () => fails(400, { message: "base64 encoding is unsupported for secret words" });
  const embed = openaiEmbeddings({ apiKey, baseUrl: "http://127.0.0.1:1/v1", fetch });
  await expect(embed({ model: "m", input: ["secret words"] })).rejects.toThrow(
    "base64 encoding is unsupported for [prompt]",
  );
});

describe("a tool loop", () => {
  function loopOver(replies: Response[], options = {}) {
    const run = vi.fn(() => "ran");
    const { complete, bodies } = host(...replies);
    const loop = toolLoop({ tools: { f: { parameters: { type: "object" }, run } }, ...options });
    return {
      run,
      bodies,
      ask: () => compose(loop, cost({ prices: { m: { input: 1, output: 1 } } }))(complete)(request),
    };
  }

  it.each([
    ["arguments that are cut", () => calls('{"n":')],
    ["Groq's refusal", () => fails(400, { message: "Failed to call a function.", code: "tool_use_failed" })],
    ["Ollama's 500", () => fails(500, { message: "error parsing tool call: raw='{', err=EOF" })],
  ])("tells the model of %s, and goes on", async (_fault, broken) => {
    const { ask, run, bodies } = loopOver([broken(), calls('{"n":2}'), broken(), says("Done")], { maxUsd: 1 });
    const result = await ask();
    expect(result).toMatchObject({ text: "Done", steps: 4, messages: { length: 3 } });
    expect(run.mock.calls.map(([input]) => input)).toEqual([{ n: 2 }]);
    expect(bodies[1].messages.at(-1).content).toMatch(/malformed tool call/);
    expect(result.cost).toBeGreaterThan(2 * 110e-6);
  });

  it("counts each unreadable reply as a step, with its cost", async () => {
    expect((await loopOver([calls("{"), says("Done")]).ask()).cost).toBeCloseTo(220e-6, 9);
    const { ask, bodies } = loopOver([calls("{"), calls("{"), calls("{")], { maxSteps: 2 });
    await expect(ask()).rejects.toMatchObject({ code: "malformed-tool-call" });
    expect(bodies).toHaveLength(2);
  });

  it("runs no tool on a rounded id", async () => {
    const { ask, run } = loopOver([
      calls('{"id":1234567890123456789}'),
      calls('{"id":"1234567890123456789"}'),
      says("Done"),
    ]);
    await ask();
    expect(run.mock.calls.map(([input]) => input)).toEqual([{ id: "1234567890123456789" }]);
  });

  it("sends back no name that a provider would refuse", async () => {
    const { ask, bodies } = loopOver([calls("{}", "f<|channel|>commentary"), says("Done")]);
    await ask();
    expect(bodies[1].messages[1].tool_calls[0].function.name).toBe("f_channel_commentary");
  });
});

describe("structured", () => {
  const schema = { type: "object", properties: { n: { type: "number" } }, required: ["n"] } as const;
  const briefed = { ...request, messages: [{ role: "system", content: "Be brief." }, ...request.messages] };

  it.each([
    ["Groq's refusal", "auto", fails(400, { message: "Failed to generate JSON.", code: "json_validate_failed" })],
    ["a blank reply", "auto", says("")],
    ["a long id", "auto", says('{"n":1234567890123456789}')],
    ["arguments that are cut", "tool", calls('{"n":', "final_answer")],
  ])("asks again after %s, in a shape that a strict template takes", async (_fault, mode, broken) => {
    const { complete, bodies } = host(broken, mode === "tool" ? calls('{"n":2,}', "final_answer") : says('{"n":2}'));
    const { object, usage } = await structured(schema, { mode })(complete)(briefed);
    expect([object, bodies.length]).toEqual([{ n: 2 }, 2]);
    expect(bodies[1].messages[0].content).toMatch(/^Be brief\.\n\nGive your answer/);
    expect(usage.inputTokens).toBeGreaterThan(100);
  });

  it("gives up within its attempts", async () => {
    const { complete, bodies } = host(calls("{"), calls("{"), calls("{"));
    const asking = structured(schema, { mode: "tool", attempts: 2 })(complete)(request);
    await expect(asking).rejects.toMatchObject({ code: "malformed-tool-call" });
    expect(bodies).toHaveLength(2);
  });

  it("lets a loop's tools run before it holds a local model to the schema", async () => {
    const run = vi.fn(() => 2);
    const loop = toolLoop({ tools: { f: { parameters: { type: "object" }, run } } });
    const { complete, bodies } = host(calls("{}"), says("It is two."), says('{"n":2}'));
    expect((await compose(structured(schema), loop)(complete)(request)).object).toEqual({ n: 2 });
    expect([run.mock.calls.length, bodies.map((body) => "response_format" in body)]).toEqual([1, [false, false, true]]);
  });
});

it("sends summaries and plans in a shape that a strict template takes", async () => {
  const summarize = () => "They spoke.";
  const long = { ...request, messages: [{ role: "user", content: "word ".repeat(700) }] };
  for (const layer of [
    conversation({ maxTurns: 2, summarize }),
    compose(conversation(), fitContext({ contextWindow: 2_000, summarize })),
  ]) {
    const { complete, bodies } = host(...Array.from({ length: 4 }, () => says("Yes.")));
    for (let turn = 0; turn < 4; turn++) await layer(complete)(long, { metadata: { conversation: "c" } });
    expect(bodies.at(-1).messages[0].content).toContain("They spoke.");
  }
  const { complete } = host(says('{"steps":[]}'), says("Done"));
  expect((await planner({ agents: { a: { description: "Works.", complete } } })(complete)(request)).text).toBe("Done");
});
