// A spare is worth nothing if it refuses what it is sent. These are the forms that each host and model takes.
import { anthropic } from "@llayer/providers-anthropic";
import { bedrock } from "@llayer/providers-bedrock";
import { gemini } from "@llayer/providers-gemini";
import { azure, compatible, groq, mistral, openai, openrouter, perplexity, vllm, xai } from "@llayer/providers-openai";
import { asFetch } from "@llayer/server";
import { describe, expect, it, vi } from "vitest";
import { z } from "zod";

const user = (content) => ({ role: "user", content });
const object = (properties, required = Object.keys(properties)) => ({ type: "object", properties, required });
const tools = [{ name: "look", parameters: object({}) }];
const image = { type: "image", url: "data:image/png;base64,AAAA" };
const csv = { type: "file", url: "data:text/csv;base64,YSxi" };
const called = { role: "assistant", content: [{ type: "tool-call", id: "call_1", name: "look", arguments: "{}" }] };
const afterTool = (result, ...more) => ({
  tools,
  messages: [user("Hi"), called, { role: "tool", toolCallId: "call_1", ...result }, ...more],
});
const aws = (options) => bedrock({ region: "us-east-1", ...options });
const azureAt = (options) => azure({ resource: "acme", ...options });

function recorder(reply = () => new Response("{}", { status: 418 })) {
  const requests = [];
  const fetch = async (url, init) => {
    requests.push({ url, headers: init.headers, body: JSON.parse(init.body) });
    return reply();
  };
  return { requests, options: { apiKey: "made-up", fetch } };
}

async function sent(make, model, request = {}, own = {}) {
  const { requests, options } = recorder();
  const notes = [];
  const asking = make({ ...options, ...own })(
    { model, messages: [user("Hi")], ...request },
    { onNote: (note) => notes.push(note) },
  );
  await expect(asking).rejects.toMatchObject({ status: 418 });
  return { ...requests[0], changed: notes.map((note) => note.setting) };
}

describe("a reply's limit", () => {
  const limitOf = (body) =>
    body.max_tokens ??
    body.max_completion_tokens ??
    body.max_output_tokens ??
    body.inferenceConfig?.maxTokens ??
    body.generationConfig?.maxOutputTokens;

  it.each([
    ["gpt-4o", openai, 16_384],
    ["gpt-4o-2024-05-13", azureAt, 4_096],
    ["openai/gpt-4.1", openrouter, 32_768],
    ["claude-opus-4-1", anthropic, 32_000],
    ["us.anthropic.claude-opus-4-1-20250805-v1:0", aws, 32_000],
    ["us.amazon.nova-lite-v1:0", aws, 10_000],
    ["gemini-2.0-flash", gemini, 8_192],
    ["llama-3.3-70b-versatile", groq, 32_768],
  ])("is lowered to the ceiling of %s, with a note", async (model, make, ceiling) => {
    const { body, changed } = await sent(make, model, { maxTokens: 64_000 });
    expect([limitOf(body), changed]).toEqual([ceiling, ["maxTokens"]]);
  });

  it.each([
    ["gpt-7-sol", openai],
    ["claude-opus-4-6", anthropic],
    ["claude-sonnet-6", anthropic],
    ["some-model", vllm],
  ])("is left alone for %s, which may write that much", async (model, make) => {
    const { body, changed } = await sent(make, model, { maxTokens: 128_000 });
    expect([limitOf(body), changed]).toEqual([128_000, []]);
  });

  it("is sent for Claude on Bedrock when the request has none", async () => {
    expect(limitOf((await sent(aws, "global.anthropic.claude-opus-5-5")).body)).toBe(32_000);
    expect(limitOf((await sent(aws, "amazon.nova-pro-v1:0")).body)).toBeUndefined();
  });

  it("is lowered in the client's own format once a router has changed the model", async () => {
    const { requests, options } = recorder();
    const complete = (request, call) => openai(options)({ ...request, model: "gpt-4o" }, call);
    const body = JSON.stringify({ model: "big", messages: [user("Hi")], max_completion_tokens: 64_000, novel: 1 });
    await asFetch(complete)("http://localhost/v1/chat/completions", { method: "POST", body });
    expect(requests[0].body).toMatchObject({ model: "gpt-4o", max_completion_tokens: 16_384, novel: 1 });
  });
});

it.each([
  ["gpt-6.1-terra", openai, "none", "none"],
  ["gpt-6.3-astra", openai, "none", "low"],
  ["gpt-5.1-codex-max", openai, "xhigh", "xhigh"],
  ["grok-4.3", xai, "none", "none"],
  ["grok-4.6", xai, "xhigh", "xhigh"],
  ["grok-4.5", xai, "xhigh", "high"],
  ["grok-4.20-0309-reasoning", xai, "high", undefined],
  ["grok-build-0.1", xai, "high", undefined],
  ["grok-build-0.1", (options) => xai({ ...options, api: "responses" }), "high", undefined],
  ["mistral-large-latest", mistral, "high", undefined],
  ["codestral-latest", mistral, "high", undefined],
  ["mistral-small-latest", mistral, "high", "high"],
  ["anthropic/claude-opus-5-5", openrouter, "max", "max"],
  ["perplexity/sonar", perplexity, "max", "xhigh"],
  ["gemini-4-neon", gemini, "minimal", "low"],
  ["gemini-4-neon", gemini, "xhigh", "xhigh"],
  ["gemini-nano-banana-3", gemini, "low", "minimal"],
  ["gemini-3.1-flash-image-preview", gemini, "high", "high"],
])("%s, asked for an effort, is sent one that it has (%#)", async (model, make, effort, expected) => {
  const { body, changed } = await sent(make, model, { reasoning: { effort } });
  const level = body.generationConfig?.thinkingConfig.thinkingLevel.toLowerCase();
  expect(body.reasoning_effort ?? body.reasoning?.effort ?? level).toBe(expected);
  expect(changed).toEqual(effort === expected ? [] : ["reasoning.effort"]);
});

describe("OpenAI's two APIs", () => {
  const extra = (fields) => ({ providerOptions: { openai: fields } });
  it.each([
    ["gpt-5.6-sol", azureAt, { tools }, "responses"],
    ["gpt-6-astra", azureAt, { tools }, "responses"],
    ["gpt-5.2-pro", azureAt, {}, "responses"],
    ["gpt-6-astra", azureAt, {}, "completions"],
    ["gpt-6-astra", (options) => azureAt({ ...options, api: "chat" }), { tools }, "completions"],
    ["gpt-4o-search-preview", openai, {}, "completions"],
    ["gpt-audio-mini", openai, {}, "completions"],
    ["gpt-4o", openai, { stop: ["\n"] }, "completions"],
    ["gpt-4o", openai, extra({ logprobs: true }), "completions"],
    ["gpt-4.1", openai, extra({ presence_penalty: 1 }), "completions"],
    ["gpt-4o", openai, { stop: ["\n"], ...extra({ tools: [{ type: "web_search" }] }) }, "responses"],
    ["gpt-6-astra", openai, { stop: ["\n"] }, "responses"],
  ])("sends %s to the one that can serve the request (%#)", async (model, make, request, ending) => {
    expect((await sent(make, model, request)).url.split("/").at(-1)).toBe(ending);
  });

  it("asks for a summary of reasoning only when told to", async () => {
    const reasoning = { effort: "low" };
    expect((await sent(openai, "gpt-6-luna", { reasoning })).body.reasoning).toEqual(reasoning);
    const { body } = await sent(openai, "gpt-6-luna", { reasoning, ...extra({ reasoning: { summary: "auto" } }) });
    expect(body.reasoning).toEqual({ effort: "low", summary: "auto" });
  });

  it("sends Perplexity only the fields of its own SDK", async () => {
    const schema = object({ a: { type: "string" } });
    const request = { tools, toolChoice: "required", responseFormat: { type: "json", schema } };
    const { body, changed } = await sent(perplexity, "perplexity/sonar", request);
    expect(Object.keys(body).sort()).toEqual(["input", "model", "response_format", "store", "tools"]);
    expect(body.input).toEqual([{ type: "message", ...user("Hi") }]);
    expect([body.response_format.json_schema.schema, changed]).toEqual([schema, ["toolChoice"]]);
  });

  it("puts a schema in the prompt for Groq's older models, and beside tools", async () => {
    const responseFormat = { type: "json", schema: object({ city: { type: "string" } }) };
    const older = (await sent(groq, "llama-3.3-70b-versatile", { responseFormat })).body;
    expect([older.response_format.type, older.messages[0].content]).toEqual([
      "json_object",
      expect.stringContaining("city"),
    ]);
    expect((await sent(groq, "openai/gpt-oss-20b", { responseFormat })).body.response_format.type).toBe("json_schema");
    expect((await sent(groq, "openai/gpt-oss-20b", { responseFormat, tools })).body.response_format).toBeUndefined();
  });

  it("gives a host back its own call id and reasoning, and another host neither", async () => {
    const id = "functions.look:0";
    const message = { reasoning: "Hm.", tool_calls: [{ id, function: { name: "look", arguments: "{}" } }] };
    const { options } = recorder(() => Response.json({ choices: [{ message, finish_reason: "tool_calls" }] }));
    const { parts } = await vllm(options)({ model: "kimi", messages: [user("Hi")], tools });
    const messages = [
      user("Hi"),
      { role: "assistant", content: parts },
      { role: "tool", toolCallId: id, content: "ok" },
    ];
    const own = (await sent(vllm, "kimi", { messages, tools })).body.messages;
    expect(own.slice(1)).toMatchObject([{ reasoning: "Hm.", tool_calls: [{ id }] }, { tool_call_id: id }]);
    expect(JSON.stringify((await sent(groq, "kimi", { messages, tools })).body)).not.toMatch(/Hm\.|functions\./);
  });

  it("matches the events of two calls by their ids where there is no output_index, and skips blank events", async () => {
    const item = (call_id) => ({ type: "function_call", call_id, name: "look" });
    const events = [
      ...["a", "b"].map((id) => ({ type: "response.output_item.added", item: item(id) })),
      ...["b", "a"].map((id) => ({
        type: "response.function_call_arguments.delta",
        item_id: id,
        delta: `{"${id}":1}`,
      })),
      { type: "response.completed", response: { output: [item("a"), item("b")] } },
    ];
    const text = events.map((event) => `data:\n\ndata:\ndata:\n\ndata: ${JSON.stringify(event)}\n\n`).join("");
    const { options } = recorder(() => new Response(text));
    const complete = compatible({ ...options, name: "local", baseUrl: "http://localhost/v1", api: "responses" });
    const { toolCalls } = await complete({ model: "m", messages: [user("Hi")] }, { onEvent() {} });
    expect(toolCalls.map((call) => [call.id, call.arguments])).toEqual([
      ["a", '{"a":1}'],
      ["b", '{"b":1}'],
    ]);
  });
});

it("gives Gemini a tool's media inside its response, and the user's words in a content of their own", async () => {
  const linked = { type: "image", url: "https://example.com/a.png", mediaType: "image/png" };
  const { body } = await sent(gemini, "gemini-3.8-flash", afterTool({ content: [image, linked] }, user("And?")));
  expect(body.contents.slice(2)).toMatchObject([
    { role: "user", parts: [{ functionResponse: { parts: [{ inlineData: { data: "AAAA" } }] } }] },
    { role: "user", parts: [{ fileData: { fileUri: linked.url } }, { text: "And?" }] },
  ]);
});

describe("Claude", () => {
  const model = "claude-opus-5-5";
  const schemaSent = async (schema) =>
    (await sent(anthropic, model, { responseFormat: { type: "json", schema } })).body.output_config?.format.schema;
  const many = (count, schema) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`p${at}`, schema]));

  it("is sent a union of objects as one object that allows each of them", async () => {
    const union = z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("city"), name: z.string() }),
      z.object({ kind: z.literal("point"), x: z.number() }),
    ]);
    const request = { tools: [{ name: "look", parameters: z.toJSONSchema(union) }] };
    const { body, changed } = await sent(anthropic, model, request);
    const schema = body.tools[0].input_schema;
    expect(schema).toMatchObject({ type: "object", required: ["kind"] });
    expect([schema.oneOf, schema.anyOf, changed]).toEqual([undefined, undefined, ["tools"]]);
    const inputs = [{ kind: "city", name: "Oslo" }, { kind: "point", x: 1 }, { kind: "other" }];
    expect(inputs.map((input) => z.fromJSONSchema(schema).safeParse(input).success)).toEqual([true, true, false]);
    const onBedrock = await sent(aws, `anthropic.${model}`, request);
    expect(onBedrock.body.toolConfig.tools[0].toolSpec.inputSchema.json).toEqual(schema);
  });

  it("keeps a reference into an alternative pointing at it", async () => {
    const parameters = {
      anyOf: [object({ a: { type: "string" } }), object({ b: { $ref: "#/anyOf/0/properties/a" } })],
    };
    const schema = (await sent(anthropic, model, { tools: [{ name: "look", parameters }] })).body.tools[0].input_schema;
    const steps = schema.properties.b.$ref.split("/").slice(1);
    expect(steps.reduce((node, step) => node[step], schema)).toEqual({ type: "string" });
  });

  it("is sent a nullable enum as a union", async () => {
    const { properties } = await schemaSent(object({ size: { type: ["string", "null"], enum: ["s", "m", null] } }));
    expect(properties.size).toEqual({ anyOf: [{ type: "string", enum: ["s", "m"] }, { type: "null" }] });
  });

  it("is asked in the prompt for a schema that it cannot compile", async () => {
    const optional = (count) => object(many(count, { type: "string" }), []);
    const unions = (count) => object(many(count, { type: ["string", "null"] }));
    const usedTwice = { ...object(many(2, { $ref: "#/$defs/part" })), $defs: { part: optional(13) } };
    const pointing = object({ a: { type: "string" }, b: { $ref: "#/properties/a" } });
    for (const schema of [optional(24), unions(16)]) expect(await schemaSent(schema)).toBeDefined();
    for (const schema of [optional(25), unions(17), usedTwice, pointing])
      expect(await schemaSent(schema)).toBeUndefined();
  });

  it("is told of a failed tool in text alone, with its image after it", async () => {
    const lastTurn = async (content) =>
      (await sent(anthropic, model, afterTool({ content, isError: true }))).body.messages[2].content;
    const failed = { type: "tool_result", is_error: true, content: [{ type: "text", text: "The tool failed." }] };
    expect(await lastTurn("")).toMatchObject([failed]);
    expect(await lastTurn([image])).toMatchObject([failed, { type: "text" }, { type: "image" }]);
  });

  it("gets a call's toolset back, on the call and on its result", async () => {
    const block = { type: "tool_use", id: "toolu_1", name: "find", input: {}, toolset_name: "browser" };
    const { options } = recorder(() => Response.json({ type: "message", content: [block], stop_reason: "tool_use" }));
    const { parts } = await anthropic(options)({ model, messages: [user("Hi")] });
    const messages = [
      user("Hi"),
      { role: "assistant", content: parts },
      { role: "tool", toolCallId: "toolu_1", content: "ok" },
    ];
    const { body } = await sent(anthropic, model, { messages });
    expect(body.messages.slice(1).map(({ content }) => content[0].toolset_name)).toEqual(["browser", "browser"]);
  });

  it("lends its rules to no other maker's model on the Messages API", async () => {
    const request = { temperature: 1.5, topP: 0.9, tools, toolChoice: "required", reasoning: { effort: "none" } };
    const { body, changed } = await sent(anthropic, "deepseek-flash", request, { baseUrl: "https://example.com" });
    expect(body).toMatchObject({
      temperature: 1.5,
      top_p: 0.9,
      tool_choice: { type: "any" },
      thinking: { type: "disabled" },
    });
    expect(changed).toEqual([]);
  });
});

describe("Bedrock", () => {
  const kindsOf = ({ body }) =>
    body.messages.map(({ content }) => content.map((block) => Object.keys(block)[0]).join(" "));
  const profile = "arn:aws:bedrock:us-east-1:123456789012:application-inference-profile/abc";

  it.each([
    ["us.amazon.nova-pro-v1:0", false],
    ["us.meta.llama4-scout-17b-instruct-v1:0", false],
    ["global.anthropic.claude-opus-4-7", false],
    ["global.anthropic.claude-opus-4-8", false],
    ["global.anthropic.claude-fable-5-2", false],
    [profile, false],
    ["global.anthropic.claude-opus-5-5", true],
    ["qwen.qwen3-32b-v1:0", true],
  ])("enforces a schema for %s: %s", async (model, isEnforced) => {
    const { body } = await sent(aws, model, { responseFormat: { type: "json", schema: object({}) } });
    expect(["outputConfig" in body, "system" in body]).toEqual([isEnforced, !isEnforced]);
  });

  it("moves a cache point off a block that cannot have one", async () => {
    const text = { type: "text", text: "Read this" };
    const turn = async (...content) =>
      kindsOf(await sent(aws, "anthropic.claude-opus-5", { messages: [user(content)] }));
    expect(await turn({ ...csv, cache: true }, text)).toEqual(["document text cachePoint"]);
    expect(await turn(text, { ...csv, cache: true })).toEqual(["text cachePoint document"]);
    const nova = await sent(aws, "amazon.nova-pro-v1:0", afterTool({ content: [{ ...text, cache: true }] }));
    expect([kindsOf(nova).at(-1), nova.changed]).toEqual(["toolResult", ["cache"]]);
  });

  it("gives tool results a turn of their own where the model needs that", async () => {
    const turns = async (model, request) => kindsOf(await sent(aws, model, request)).slice(2);
    const withText = afterTool({ content: "ok" }, user("And?"));
    expect(await turns("meta.llama3-3-70b-instruct-v1:0", withText)).toEqual(["toolResult", "text", "text"]);
    expect(await turns("anthropic.claude-opus-5", withText)).toEqual(["toolResult text"]);
    const withImage = afterTool({ content: [image] });
    expect(await turns("mistral.pixtral-large-2502-v1:0", withImage)).toEqual(["toolResult", "text", "text image"]);
  });

  it("follows Mistral's rule for ids, and OpenAI's for settings", async () => {
    const [, call, result] = (await sent(aws, "us.mistral.pixtral-large-2502-v1:0", afterTool({ content: "ok" }))).body
      .messages;
    expect(call.content[0].toolUse.toolUseId).toMatch(/^[a-z\d]{9}$/i);
    expect(result.content[0].toolResult.toolUseId).toBe(call.content[0].toolUse.toolUseId);
    const settings = { temperature: 0, stop: ["x"] };
    expect((await sent(aws, "openai.gpt-oss-120b-1:0", settings)).body.inferenceConfig).toEqual({ temperature: 0 });
    expect((await sent(aws, "global.openai.gpt-6-sol", settings)).changed).toEqual(["temperature", "stop"]);
  });

  it("applies the rules of the model that is named as behind a profile", async () => {
    const { url, body } = await sent(aws, profile, { temperature: 0 }, { baseModel: "anthropic.claude-opus-5-5" });
    expect([url.includes(encodeURIComponent(profile)), body.inferenceConfig]).toEqual([true, { maxTokens: 32_000 }]);
  });

  it.each([
    ["cn-north-1", "amazonaws.com.cn"],
    ["eusc-de-east-1", "amazonaws.eu"],
    ["us-iso-east-1", "c2s.ic.gov"],
    ["us-isob-east-1", "sc2s.sgov.gov"],
    ["us-gov-west-1", "amazonaws.com"],
  ])("finds %s at %s", async (region, domain) => {
    expect(new URL((await sent(aws, "m", {}, { region })).url).host).toBe(`bedrock-runtime.${region}.${domain}`);
  });
});

describe("the environment", () => {
  const keyless = { apiKey: undefined };

  it("is read as the official SDKs read it", async () => {
    vi.stubEnv("ANTHROPIC_AUTH_TOKEN", "token");
    vi.stubEnv("OPENAI_ORG_ID", "org-1");
    vi.stubEnv("OPENAI_PROJECT_ID", "proj-1");
    vi.stubEnv("AWS_ENDPOINT_URL", "http://localhost:4566");
    expect((await sent(anthropic, "claude-opus-5", {}, keyless)).headers.authorization).toBe("Bearer token");
    expect((await sent(openai, "gpt-4o")).headers).toMatchObject({
      "openai-organization": "org-1",
      "openai-project": "proj-1",
    });
    expect((await sent(groq, "m")).headers).not.toHaveProperty("openai-organization");
    expect((await sent(aws, "m")).url).toBe("http://localhost:4566/model/m/converse");
  });

  it("gives Anthropic a key before a token", async () => {
    vi.stubEnv("ANTHROPIC_AUTH_TOKEN", "token");
    vi.stubEnv("ANTHROPIC_API_KEY", "key");
    const { headers } = await sent(anthropic, "claude-opus-5", {}, keyless);
    expect([headers["x-api-key"], headers.authorization]).toEqual(["key", undefined]);
  });

  it("needs no key for a server on a private network, and needs one elsewhere", async () => {
    expect(
      (await sent(openai, "m", {}, { ...keyless, baseUrl: "http://192.168.1.9/v1" })).headers.authorization,
    ).toBeUndefined();
    const elsewhere = openai({ ...recorder().options, ...keyless, baseUrl: "https://10.example.com/v1" });
    await expect(elsewhere({ model: "m", messages: [user("Hi")] })).rejects.toMatchObject({ kind: "auth" });
  });
});

it.each([
  ["https://acme.openai.azure.com/", "https://acme.openai.azure.com/openai/v1"],
  ["https://acme.services.ai.azure.com/openai", "https://acme.services.ai.azure.com/openai/v1"],
  ["https://proxy.example.com", "https://proxy.example.com"],
])("completes Azure's base URL %s", async (baseUrl, expected) => {
  expect((await sent(azure, "m", {}, { baseUrl })).url).toBe(`${expected}/chat/completions`);
});
