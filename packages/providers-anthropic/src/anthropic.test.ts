import Anthropic from "@anthropic-ai/sdk";
import { normalize } from "@llayer/stream-normalizer";
import { describeShared, wireExchanges } from "@llayer/test-preset";
import { checkProvider } from "@llayer/testing";
import { expect, it } from "vitest";
import { anthropic, anthropicDecoder } from "./index.js";

const apiKey = "made-up-key";
const user = (content) => ({ role: "user", content });
const assistant = (content) => ({ role: "assistant", content });
const tools = [{ name: "f", parameters: { type: "object" } }];
const message = (content, stop_reason = "end_turn", usage = {}) => ({ type: "message", content, stop_reason, usage });
const sse = (events) => events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join("");
const thought = { type: "thinking", thinking: "hm", signature: "sig" };
const call = { type: "tool_use", id: "t1", name: "f", input: { a: "é b" } };
const block = (index, content_block, ...deltas) => [
  { type: "content_block_start", index, content_block },
  ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
  { type: "content_block_stop", index },
];
const events = [
  { type: "message_start", message: { content: [], usage: { input_tokens: 3 } } },
  ...block(
    0,
    { type: "thinking", signature: "" },
    { type: "thinking_delta", thinking: "hm" },
    { type: "signature_delta", signature: "sig" },
  ),
  ...block(
    1,
    { ...call, input: {} },
    { type: "input_json_delta", partial_json: '{"a": "é' },
    { type: "input_json_delta", partial_json: ' b"}' },
  ),
  { type: "message_delta", delta: { stop_reason: "tool_use" }, usage: { input_tokens: null, output_tokens: 5 } },
  { type: "message_stop" },
];

async function ask(request, answer = message([]), status = 200, onEvent = undefined) {
  let body = {};
  const changed = [];
  const fetch = async (_, init) => {
    body = JSON.parse(init.body);
    return new Response(typeof answer === "string" ? answer : JSON.stringify(answer), { status });
  };
  const full = { model: "claude-opus-5-5", messages: [user("Hi")], ...request };
  const reply = await anthropic({ apiKey, fetch })(full, { onEvent, onNote: (note) => changed.push(note.setting) });
  return { body, changed, reply };
}

it("gives the same parts streamed, unstreamed and through the official SDK", async () => {
  const { reply } = await ask({}, sse(events), 200, () => {});
  expect(reply.parts).toEqual((await ask({}, message([thought, call], "tool_use"))).reply.parts);
  const client = new Anthropic({ apiKey, baseURL: "http://127.0.0.1:1", fetch: async () => new Response(sse(events)) });
  const read = await normalize(
    anthropicDecoder,
    await client.messages.create({ model: "m", max_tokens: 9, messages: [], stream: true }),
  );
  expect(read).toMatchObject({ toolCalls: [{ arguments: '{"a":"é b"}' }], usage: { inputTokens: 3, outputTokens: 5 } });
});

it.each([
  ["refusal", "refusal"],
  ["max_tokens", "length"],
  ["novel", "other"],
])("reads the stop reason %s as %s", async (raw, finishReason) => {
  expect((await ask({}, message([], raw))).reply).toMatchObject({ finishReason, rawFinishReason: raw });
});

const overloaded = { type: "error", error: { type: "overloaded_error", message: "Overloaded" } };
it.each([
  ["a 529", overloaded, 529, "server"],
  ["an error in a stream", sse([events[0], overloaded]), 200, "server"],
  ["a cut stream", sse(events.slice(0, 4)), 200, "network"],
])("fails retryably on %s", async (_, answer, status, kind) => {
  await expect(ask({}, answer, status)).rejects.toMatchObject({ kind, retryable: true });
});

it("counts cached tokens as input", async () => {
  const usage = {
    input_tokens: 1,
    cache_read_input_tokens: 2,
    cache_creation_input_tokens: 4,
    cache_creation: { ephemeral_1h_input_tokens: 3 },
  };
  expect((await ask({}, message([], "end_turn", usage))).reply.usage).toMatchObject({
    inputTokens: 7,
    cacheWrite1hTokens: 3,
  });
});

it.each(["claude-opus-5-5", "claude-haiku-9"])("adapts what %s would refuse", async (model) => {
  const { body, changed } = await ask({
    model,
    tools,
    toolChoice: "required",
    temperature: 0,
    reasoning: { effort: "none" },
    messages: [user("Hi"), assistant("{")],
  });
  expect(changed.sort()).toEqual(["messages", "reasoning.effort", "temperature", "toolChoice"]);
  expect([body.tool_choice.type, body.temperature, body.thinking, body.messages.at(-1).role]).toEqual([
    "auto",
    undefined,
    undefined,
    "user",
  ]);
});

it("sends thinking back only after the history that it is bound to", async () => {
  const { reply } = await ask({}, message([thought, call], "tool_use"));
  const rest = [assistant(reply.parts), { role: "tool", toolCallId: "t1", content: "ok" }];
  const sent = async (first, more) =>
    (await ask({ messages: [user(first), ...rest], ...more })).body.messages[1].content;
  expect(await sent([{ type: "text", text: "Hi", cache: true }])).toEqual([thought, call]);
  expect(await sent("Edited")).toEqual([call]);
  expect(await sent("Hi", { tools })).toEqual([call]);
  expect(await sent("Edited", { model: "claude-opus-5" })).toEqual([thought, call]);
});

it("goes on from another provider's tool call without thinking", async () => {
  const begun = assistant([
    { type: "reasoning", text: "unsigned" },
    { type: "tool-call", id: "c", name: "f", arguments: "{}" },
  ]);
  const messages = [user("Hi"), begun, { role: "tool", toolCallId: "c", content: "ok" }];
  const { body, changed } = await ask({ model: "claude-haiku-4-5", tools, reasoning: { effort: "high" }, messages });
  expect([body.thinking, body.messages[1].content.length, changed]).toEqual([undefined, 1, ["reasoning"]]);
});

it("resumes a paused turn with the server's own blocks", async () => {
  const content = [thought, { ...call, type: "server_tool_use" }];
  const { reply } = await ask({}, message(content, "pause_turn"));
  expect(reply.toolCalls).toEqual([]);
  expect((await ask({ messages: [user("Hi"), assistant(reply.parts)] })).body.messages.at(-1)).toEqual(
    assistant(content),
  );
});

it("keeps every system message, and four breakpoints", async () => {
  const system = [..."abcde"].map((text) => ({ role: "system", content: [{ type: "text", text, cache: true }] }));
  const { body } = await ask({ messages: [...system, user("Hi")] });
  expect(body.system.map((one) => one.text + (one.cache_control ? "*" : "")).join("")).toBe("a*bc*d*e*");
});

it("rewrites a schema, and asks in words for one that cannot be enforced", async () => {
  const sent = async (n) =>
    (await ask({ responseFormat: { type: "json", schema: { type: "object", properties: { n } } } })).body;
  expect((await sent({ type: "number", minimum: 1 })).output_config.format.schema).toEqual({
    type: "object",
    additionalProperties: false,
    properties: { n: { type: "number", description: "(minimum: 1)" } },
  });
  expect((await sent({ $ref: "#" })).system[0].text).toContain("JSON Schema");
});

describeShared("wire", "recorded Anthropic exchanges", () => {
  const exchanges = wireExchanges("anthropic");
  it(
    "are read rightly, wherever they are cut",
    () => checkProvider((fetch) => anthropic({ apiKey, fetch }), exchanges),
    30_000,
  );

  const blocks = (content) =>
    typeof content === "string"
      ? [{ type: "text", text: content }]
      : content.map(({ citations: _, ...rest }) => (rest.content ? { ...rest, content: blocks(rest.content) } : rest));
  function partOf({ type, text, id, name, input, source, cache_control }) {
    if (type === "tool_use") return { type: "tool-call", id, name, arguments: JSON.stringify(input) };
    return source
      ? { type, url: source.url ?? `data:${source.media_type};base64,${source.data}` }
      : { type, text, cache: cache_control && true };
  }
  it.each(exchanges.filter(({ status }) => status === 200))(
    "have the request that we would send: $file",
    async ({ request: { body: real } }) => {
      const wanted = real.messages.map(({ role, content }) => ({ role, content: blocks(content) }));
      const messages = wanted.flatMap(({ role, content }) =>
        content.map((one) =>
          one.tool_use_id
            ? { role: "tool", toolCallId: one.tool_use_id, content: one.content.map(partOf) }
            : { role, content: [partOf(one)] },
        ),
      );
      const own = real.tools?.filter((tool) => tool.input_schema) ?? [];
      const budget = real.thinking?.budget_tokens;
      const schema = real.output_config?.format.schema;
      const { body } = await ask({
        model: real.model,
        messages,
        maxTokens: real.max_tokens,
        temperature: real.temperature,
        stop: real.stop_sequences,
        reasoning: budget && { maxTokens: budget },
        responseFormat: schema && { type: "json", schema },
        tools: own.map((tool) => ({ name: tool.name, parameters: tool.input_schema })),
      });
      const gist = (one) => [
        one.max_tokens,
        one.stop_sequences,
        one.output_config,
        one.thinking?.budget_tokens,
        budget ? 0 : one.temperature,
      ];
      expect(body.messages).toEqual(wanted);
      expect(gist(body)).toEqual(gist(real));
      expect(own).toMatchObject(body.tools ?? []);
    },
  );
});
