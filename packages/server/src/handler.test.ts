import { type Call, type Complete, completion, type ErrorKind, LlmError } from "@llayer/core";
import { describe, expect, it, vi } from "vitest";
import { type HandlerOptions, handler } from "./index.js";

const url = "http://127.0.0.1:9/v1/chat/completions";
const hello = { model: "m", messages: [{ role: "user", content: "Hi" }] };
const answering: Complete = async () => completion("Hello", { provider: "anthropic" });
const post = (body: RequestInit["body"], headers = {}, to = url) =>
  new Request(to, { method: "POST", body, headers, duplex: "half" } as RequestInit);

async function ask(fields: object, complete = answering, call?: Call, options?: HandlerOptions) {
  const spy = vi.fn(complete);
  const response = await handler(spy, options)(post(JSON.stringify({ ...hello, ...fields })), call);
  const [request, seen] = spy.mock.calls[0] ?? [];
  return { status: response.status, headers: response.headers, text: await response.text(), request, seen };
}

describe("fields", () => {
  it("maps media, tools, limits and reasoning", async () => {
    const content = [
      { type: "image_url", image_url: { url: "https://example.com/a.png" } },
      { type: "file", file: { file_data: "AAAA" } },
    ];
    const called = { id: "a", type: "function", function: { name: "f", arguments: "" } };
    const messages = [
      { role: "developer", content: "Be brief." },
      { role: "user", content },
      { role: "assistant", content: null, tool_calls: [called] },
      { role: "tool", tool_call_id: "a", content: "1" },
    ];
    const tools = [{ type: "function", function: { name: "f" } }];
    const { request } = await ask({
      messages,
      tools,
      tool_choice: tools[0],
      max_tokens: 5,
      stop: "x",
      temperature: 0,
      reasoning_effort: "low",
    });
    expect(request).toStrictEqual({
      model: "m",
      messages: [
        { role: "system", content: "Be brief." },
        {
          role: "user",
          content: [
            { type: "image", url: "https://example.com/a.png" },
            { type: "file", url: "data:application/pdf;base64,AAAA" },
          ],
        },
        { role: "assistant", content: [{ type: "tool-call", id: "a", name: "f", arguments: "{}" }] },
        { role: "tool", toolCallId: "a", content: "1" },
      ],
      tools: [{ name: "f", parameters: { type: "object", properties: {} } }],
      toolChoice: { name: "f" },
      maxTokens: 5,
      stop: ["x"],
      temperature: 0,
      reasoning: { effort: "low" },
    });
  });

  it("takes harmless defaults as if they were absent", async () => {
    const defaults = {
      n: 1,
      store: false,
      stop: null,
      tools: [],
      tool_choice: "auto",
      frequency_penalty: 0,
      logit_bias: {},
    };
    expect((await ask(defaults)).request).toStrictEqual(hello);
  });

  it.each<[string, object]>([
    ["n", { n: 2 }],
    ["service_tier", { service_tier: "priority" }],
    ["providerOptions", { providerOptions: { openai: { model: "x" } } }],
    ["messages", { messages: [] }],
    ["messages[0].role", { messages: [{ role: "function", content: "" }] }],
    [
      "messages[0].content[0].image_url.url",
      { messages: [{ role: "user", content: [{ type: "image_url", image_url: { url: "a.png" } }] }] },
    ],
    ["tools[0].type", { tools: [{ type: "custom" }] }],
  ])("refuses %s by name", async (param, fields) => {
    const { status, text, request } = await ask(fields);
    expect([status, JSON.parse(text).error.param, request]).toEqual([400, param, undefined]);
  });

  it("names in headers what did not reach the model", async () => {
    const fields = { presence_penalty: 1, metadata: { "a\r\nb": "c" } };
    const omitting: Complete = (request, call) => {
      call?.onNote?.({ layer: "anthropic", type: "setting-omitted", setting: "seed" });
      return answering(request);
    };
    const whole = await ask(fields, omitting);
    expect(whole.request?.providerOptions?.openai).toEqual({ presence_penalty: 1 });
    expect(whole.headers.get("x-llayer-omitted")).toBe("metadata.a__b, seed, presence_penalty");
    const { headers } = await ask({ ...fields, stream: true }, omitting);
    expect(headers.get("x-llayer-omitted")).toBe("metadata.a__b, seed");
    expect(headers.get("x-llayer-provider-specific")).toBe("presence_penalty");
  });

  it("lets the body label a call, but never set the tenant or overrule the host", async () => {
    const fields = { user: "claimed", metadata: { tenant: "other", feature: "search" } };
    expect((await ask(fields)).seen?.metadata).toEqual({ user: "claimed", feature: "search" });
    const { seen } = await ask(fields, answering, { metadata: { tenant: "acme", user: "known" } });
    expect(seen?.metadata).toEqual({ tenant: "acme", user: "known", feature: "search" });
  });

  it("ignores a runtime's own second argument", async () => {
    const { status, seen } = await ask({}, answering, { signal: "x", metadata: 1, SECRET: "s" } as never);
    expect(status).toBe(200);
    expect(seen).not.toHaveProperty("SECRET");
  });
});

describe("errors", () => {
  it.each<[ErrorKind, number]>([
    ["throttled", 429],
    ["budget", 429],
    ["blocked", 400],
    ["not-found", 404],
    ["circuit-open", 503],
    ["timeout", 504],
  ])("answers %s with %i, also when streaming", async (kind, expected) => {
    const { status, headers } = await ask({ stream: true }, async (_, call) => {
      await call?.onEvent?.({ type: "usage", usage: { inputTokens: 1, outputTokens: 0 } });
      throw new LlmError(kind, "No.", { retryAfterMs: 1_200 });
    });
    expect([status, headers.get("retry-after"), headers.get("x-should-retry")]).toEqual([expected, "2", "false"]);
  });

  it.each([
    [new LlmError("auth", "private", { status: 401 }), 502],
    [new Error("private"), 500],
  ])("tells the host of %s, and the caller nothing", async (error, expected) => {
    for (const stream of [false, true]) {
      const onError = vi.fn();
      const failing: Complete = async (_, call) => {
        await call?.onEvent?.({ type: "text", text: "Hel" });
        throw error;
      };
      const { status, text } = await ask({ stream }, failing, undefined, { onError });
      expect(status).toBe(stream ? 200 : expected);
      expect(text).toContain('"type":"server_error"');
      expect(text).not.toMatch(/private|DONE/);
      expect(onError.mock.calls.map(([heard]) => heard)).toEqual([error]);
    }
  });

  it("aborts the work when the stream is cancelled, and reports nothing", async () => {
    const onError = vi.fn();
    let signal: AbortSignal | undefined;
    const serve = handler(
      (_, call) => {
        signal = call?.signal;
        call?.onEvent?.({ type: "text", text: "Hel" });
        return new Promise(() => {});
      },
      { onError },
    );
    const reader = (await serve(post(JSON.stringify({ ...hello, stream: true })))).body?.getReader();
    await reader?.read();
    const waiting = reader?.read();
    await new Promise((resolve) => setImmediate(resolve));
    await reader?.cancel();
    await waiting;
    expect(signal?.aborted).toBe(true);
    expect(onError).not.toHaveBeenCalled();
  });
});

describe("paths and bodies", () => {
  const serve = handler(answering, { maxBodyBytes: 1_000_000, bodyTimeoutMs: 200 });
  const json = JSON.stringify(hello);
  const endless = () => new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(65_536)) });

  it.each(["/chat/completions", "/models/llm/v1/chat/completions/?x=1"])("serves %s", async (path) => {
    expect((await serve(post(json, {}, `http://127.0.0.1:9${path}`))).status).toBe(200);
  });

  it.each<[number, string, () => Request]>([
    [404, "unknown_url", () => post(json, {}, "http://127.0.0.1:9/v1/embeddings")],
    [405, "method_not_allowed", () => new Request(url)],
    [413, "request_too_large", () => post(endless())],
    [413, "request_too_large", () => post(new ReadableStream(), { "content-length": "1000001" })],
    [413, "request_too_large", () => post(`{"a":[${"0,".repeat(200_000)}0]}`)],
    [400, "too_deep", () => post("[".repeat(100_000))],
    [400, "invalid_json", () => post('{"a":')],
    [400, "invalid_json", () => post("null")],
    [400, "invalid_json", () => post(Buffer.from('{"a":"é"}', "latin1"))],
    [415, "unsupported_encoding", () => post(json, { "content-encoding": "gzip" })],
    [415, "unsupported_media_type", () => post(json, { origin: "https://example.com" })],
    [408, "body_timeout", () => post(new ReadableStream())],
    [408, "body_timeout", () => post(new ReadableStream(), { "content-length": "10" })],
  ])("refuses with %i %s (%#)", async (status, code, request) => {
    const response = await serve(request());
    expect([response.status, await response.json()]).toMatchObject([status, { error: { code } }]);
  });

  it.each(["utf8", "utf16le"] as const)(
    "reads %s with a byte order mark, and brackets in text as text",
    async (encoding) => {
      const text = JSON.stringify({ messages: [{ role: "user", content: `\\"${"[".repeat(100)}\\` }] });
      expect((await serve(post(Buffer.from(`\ufeff${text}`, encoding)))).status).toBe(200);
    },
  );

  it("touches neither the body stream nor the request's signal where it need not", async () => {
    const request = post(json, { "content-length": String(json.length) });
    const touched = vi.fn();
    Object.defineProperties(request, { body: { get: touched }, signal: { get: touched } });
    expect((await serve(request, { signal: new AbortController().signal })).status).toBe(200);
    expect(touched).not.toHaveBeenCalled();
  });
});
