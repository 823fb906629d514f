import { createHash, createHmac } from "node:crypto";
import { Readable } from "node:stream";
import { BedrockRuntimeClient, ConverseStreamCommand } from "@aws-sdk/client-bedrock-runtime";
import { normalize } from "@llayer/stream-normalizer";
import { describeShared, wireExchanges } from "@llayer/test-preset";
import { checkProvider } from "@llayer/testing";
import { EventStreamCodec } from "@smithy/eventstream-codec";
import { SignatureV4 } from "@smithy/signature-v4";
import { afterEach, expect, it, vi } from "vitest";
import { bedrock, bedrockDecoder } from "./index.js";

const region = "us-east-1";
const apiKey = "made-up-key";
const credentials = { accessKeyId: "MADEUPID", secretAccessKey: "made-up-secret", sessionToken: "made-up-token" };
const hi = { role: "user", content: "Hi" };
const codec = new EventStreamCodec((bytes) => Buffer.from(bytes).toString(), Buffer.from);
const frame = (name, payload, type = "event") =>
  codec.encode({
    headers: { ":message-type": { type: "string", value: type }, [`:${type}-type`]: { type: "string", value: name } },
    body: Buffer.from(JSON.stringify(payload)),
  });
const delta = (contentBlockIndex, delta) => frame("contentBlockDelta", { contentBlockIndex, delta });
const usage = {
  inputTokens: 1,
  outputTokens: 2,
  cacheWriteInputTokens: 4,
  cacheDetails: [{ ttl: "1h", inputTokens: 4 }],
};
const content = [
  { reasoningContent: { redactedContent: "AQID" } },
  { toolUse: { toolUseId: "t", name: "f", input: { a: 1 } } },
];
const whole = JSON.stringify({ output: { message: { content } }, stopReason: "tool_use", usage });
const streamed = Buffer.concat([
  delta(0, content[0]),
  frame("contentBlockStart", { contentBlockIndex: 1, start: { toolUse: { toolUseId: "t", name: "f" } } }),
  delta(1, { toolUse: { input: '{"a": 1}' } }),
  frame("messageStop", { stopReason: "tool_use" }),
  frame("metadata", { usage }),
]);
const binary = { "content-type": "application/vnd.amazon.eventstream" };

async function ask(request, answer = whole, options = { apiKey }) {
  let sent = {};
  const fetch = async (url, init) => {
    sent = { url, ...init };
    return new Response(answer, {
      headers: typeof answer === "string" ? { "content-type": "application/json" } : binary,
    });
  };
  const reply = await bedrock({ region, fetch, ...options })({
    model: "anthropic.claude-opus-5-5",
    messages: [hi],
    ...request,
  });
  return { sent, body: JSON.parse(sent.body), reply };
}

afterEach(() => vi.unstubAllEnvs());

it("signs as AWS's own signer does, though a bearer variable is set", async () => {
  vi.stubEnv("AWS_BEARER_TOKEN_BEDROCK", apiKey);
  const { sent } = await ask({ model: "arn:aws:bedrock:us-east-1:1:inference-profile/us.m-v1:0" }, whole, {
    credentials: async () => credentials,
  });
  class Sha256 {
    constructor(key) {
      this.hash = key ? createHmac("sha256", key) : createHash("sha256");
    }
    update(data) {
      this.hash.update(data);
    }
    async digest() {
      return this.hash.digest();
    }
  }
  const { host, pathname } = new URL(sent.url);
  const signingDate = new Date(sent.headers["x-amz-date"].replace(/(....)(..)(..T..)(..)/, "$1-$2-$3:$4:"));
  const signer = new SignatureV4({ credentials, region, service: "bedrock", sha256: Sha256, applyChecksum: false });
  const { headers } = await signer.sign(
    { method: "POST", path: pathname, headers: { host }, body: sent.body },
    { signingDate },
  );
  expect(pathname).toContain("profile%2Fus.m-v1%3A0");
  expect(sent.headers).toMatchObject({ authorization: headers.authorization, "x-amz-security-token": "made-up-token" });
});

it("names what is missing or wrong", async () => {
  await expect(ask({}, whole, {})).rejects.toThrow("AWS_ACCESS_KEY_ID");
  expect(() => bedrock({ region: "a/b" })).toThrow('"region"');
});

it("gives the same parts streamed, unstreamed and through the AWS SDK", async () => {
  const { reply } = await ask({}, streamed);
  expect(reply).toEqual((await ask({})).reply);
  expect(reply.usage).toEqual({ inputTokens: 5, outputTokens: 2, cacheWriteTokens: 4, cacheWrite1hTokens: 4 });
  const requestHandler = {
    handle: async () => ({ response: { statusCode: 200, headers: binary, body: Readable.from([streamed]) } }),
  };
  const client = new BedrockRuntimeClient({
    region,
    credentials,
    requestHandler,
    endpoint: "http://127.0.0.1:1",
    defaultsMode: "standard",
  });
  const read = await normalize(bedrockDecoder, (await client.send(new ConverseStreamCommand({ modelId: "m" }))).stream);
  expect([read.toolCalls, read.parts[0].opaque.data]).toEqual([reply.toolCalls, { redacted: "AQID" }]);
});

const hello = delta(0, { text: "Hel" });
it.each([
  ["a throttle", frame("throttlingException", { message: "Too many tokens" }, "exception"), "rate-limit"],
  ["a bad checksum", hello.map((byte, at) => (at === 20 ? byte ^ 1 : byte)), "network"],
  ["a truncated frame", hello.subarray(0, 30), "network"],
  ["malformed output", frame("messageStop", { stopReason: "malformed_tool_use" }), "invalid-output"],
])("fails on %s, with the output so far", async (_, bytes, kind) => {
  const error = await ask({}, Buffer.concat([hello, bytes])).catch((thrown) => thrown);
  expect([error.kind, error.partial.text]).toEqual([kind, "Hel"]);
});

it("sends reasoning back to Claude alone, and tool blocks only beside tools", async () => {
  const tools = [{ name: "f", parameters: {} }];
  const { reply } = await ask({ tools });
  const messages = [hi, { role: "assistant", content: reply.parts }, { role: "tool", toolCallId: "t", content: "ok" }];
  const sent = async (more) => (await ask({ messages, tools, ...more })).body.messages[1].content;
  expect(await sent({})).toEqual(content);
  expect(await sent({ model: "amazon.nova-2-lite-v1:0" })).toEqual([content[1]]);
  expect(await sent({ toolChoice: "none" })).toEqual([{ text: '[Tool call t: f {"a":1}]' }]);
});

describeShared("wire", "recorded Bedrock exchanges", () => {
  const exchanges = wireExchanges("bedrock");
  it(
    "are read rightly, wherever they are cut",
    () => checkProvider((fetch) => bedrock({ region, apiKey, fetch }), exchanges),
    30_000,
  );

  function partOf({ text = "", cachePoint, toolUse, image, document }) {
    if (toolUse)
      return { type: "tool-call", id: toolUse.toolUseId, name: toolUse.name, arguments: JSON.stringify(toolUse.input) };
    if (image) return { type: "image", url: `data:image/${image.format};base64,${image.source.bytes}` };
    return document
      ? { type: "file", url: `data:text/plain;base64,${document.source.bytes}` }
      : { type: "text", text, cache: cachePoint && true };
  }
  it.each(exchanges.filter(({ status }) => status === 200))(
    "have the request that we would send: $file",
    async ({ request: { url, body: real } }) => {
      const messages = [{ role: "system", content: real.system ?? [] }, ...real.messages].flatMap(({ role, content }) =>
        content.map((one) =>
          one.toolResult
            ? { role: "tool", toolCallId: one.toolResult.toolUseId, content: one.toolResult.content.map(partOf) }
            : { role, content: [partOf(one)] },
        ),
      );
      const budget = real.additionalModelRequestFields?.thinking.budget_tokens;
      const { body } = await ask({
        model: decodeURIComponent(url.split("/").at(-2)),
        messages,
        ...real.inferenceConfig,
        reasoning: budget && { maxTokens: budget },
      });
      const tools = real.toolConfig?.tools.map(({ toolSpec }) => ({
        name: toolSpec.name,
        parameters: toolSpec.inputSchema.json,
      }));
      const withTools = (await ask({ model: "m", messages, tools })).body;
      expect(real.messages).toMatchObject(tools ? withTools.messages : body.messages);
      expect(real.toolConfig?.tools ?? []).toMatchObject(withTools.toolConfig?.tools ?? []);
      expect([body.system ?? [], body.additionalModelRequestFields]).toEqual([
        real.system ?? [],
        real.additionalModelRequestFields,
      ]);
      expect(body.inferenceConfig).toMatchObject(real.inferenceConfig);
    },
  );
});
