import { cache } from "@llayer/cache";
import { completion, compose, type Note } from "@llayer/core";
import { budget, cost } from "@llayer/cost";
import { allowedTools, bannedTerms, guardrails } from "@llayer/guardrails";
import { pii } from "@llayer/pii";
import { anthropic } from "@llayer/providers-anthropic";
import { gemini } from "@llayer/providers-gemini";
import { openai } from "@llayer/providers-openai";
import { retry } from "@llayer/retry";
import { canned, fallback } from "@llayer/router";
import { stack } from "@llayer/stack";
import { toolLoop } from "@llayer/workflows";
import { describe, expect, it, vi } from "vitest";
import { asFetch, wrapFetch } from "../src/index.js";
import { asking, formats, provider, wires } from "./providers.js";
import { parsed, post, sse } from "./wire.js";

const address = "ada@example.com";
const at = (path: string, body: object) => ({ url: `http://127.0.0.1:9/v1${path}`, body });
const bothWays = formats.flatMap((format) => [[format, false] as const, [format, true] as const]);
const overloaded = () =>
  Response.json(
    { type: "error", error: { type: "overloaded_error", message: "Overloaded" } },
    { status: 529, headers: { "request-id": "req_9" } },
  );
const spareOptions = (fetch) => ({ apiKey: "spare-key-0123", baseUrl: "http://127.0.0.1:8/v1", fetch });
/** The pieces of every delta in a stream, or a whole body, as one text. */
const said = (text: string) =>
  text.startsWith("{")
    ? text
    : [...text.matchAll(/"(?:delta|content|text|partial_json|arguments|input)":("(?:[^"\\]|\\.)*")/g)]
        .map(([, piece]) => JSON.parse(piece))
        .join("");

async function ask(layer, request, reply?, options = {}) {
  const { sent, fetch } = provider(reply);
  const response = await post(wrapFetch(layer, { fetch, ...options }), request);
  return { sent, response, text: await response.text() };
}

describe("pii", () => {
  const user = (...content: object[]) => ({ messages: [{ role: "user", content }] });
  const gem = (...parts: object[]) => asking("gemini", "", false, { contents: [{ role: "model", parts }] });
  const input = (...items: object[]) => asking("openai-responses", "", false, { input: items });

  it.each([
    [
      "a search result",
      asking(
        "anthropic",
        "",
        false,
        user({ type: "search_result", source: "s", title: address, content: [{ type: "text", text: address }] }),
      ),
    ],
    [
      "a document's context",
      asking(
        "anthropic",
        "",
        false,
        user({ type: "document", context: address, source: { type: "text", media_type: "text/plain", data: address } }),
      ),
    ],
    [
      "an unknown block",
      asking("anthropic", "", false, user({ type: "novel", deep: [{ id: address, data: `to ${address}` }] })),
    ],
    [
      "a free-form tool",
      input(
        { type: "custom_tool_call", call_id: "c", name: "sh", input: `mail ${address}` },
        { type: "custom_tool_call_output", call_id: "c", output: address },
      ),
    ],
    [
      "prompt variables",
      asking("openai-responses", "Hi", false, { prompt: { id: "pmpt_1", variables: { id: address } } }),
    ],
    ["a prediction", asking("openai-chat", "Hi", false, { prediction: { type: "content", content: address } })],
    [
      "Gemini's code",
      gem(
        { executableCode: { language: "PYTHON", code: `mail("${address}")` } },
        { codeExecutionResult: { output: address } },
      ),
    ],
    ["a Messages count", at("/messages/count_tokens", { model: "m", messages: [{ role: "user", content: address }] })],
    ["a Responses count", at("/responses/input_tokens", { model: "m", input: address })],
    ["a compaction", at("/responses/compact", { model: "m", input: address })],
    [
      "a Gemini count",
      at("/models/m:countTokens", { generateContentRequest: { contents: [{ parts: [{ text: address }] }] } }),
    ],
    ["embeddings", at("/embeddings", { model: "m", input: ["one", address] })],
    [
      "Gemini's embeddings",
      at("/models/m:batchEmbedContents", { requests: [{ model: "m", content: { parts: [{ text: address }] } }] }),
    ],
  ])("hides an address in %s, and changes nothing else", async (_, request) => {
    const answer = { output: [], total: 7 };
    const { sent, text } = await ask(pii(), request, () => Response.json(answer));
    expect(sent[0]?.text).not.toContain(address);
    expect(JSON.parse(sent[0]?.text.replaceAll("<EMAIL_1>", address) ?? "")).toEqual(request.body);
    expect(JSON.parse(text)).toEqual(answer);
  });

  it("hides an address in an inline text file", async () => {
    const { sent } = await ask(pii(), gem({ inlineData: { mimeType: "text/csv", data: btoa(`a,${address}`) } }));
    expect(atob(sent[0]?.body.contents[0].parts[0].inlineData.data)).toBe("a,<EMAIL_1>");
  });

  it("leaves a remote tool server's token alone", async () => {
    const token = `ghp_${"a1B2c3".repeat(6)}`;
    const tools = [{ type: "mcp", server_url: "https://example.com", authorization: token }];
    const servers = [{ type: "url", name: "n", url: "https://example.com", authorization_token: token }];
    expect((await ask(pii(), asking("openai-responses", token, false, { tools }))).sent[0]?.body).toMatchObject({
      tools,
      input: [{ content: "<SECRET_1>" }],
    });
    expect(
      (await ask(pii(), asking("anthropic", token, false, { mcp_servers: servers }))).sent[0]?.body.mcp_servers,
    ).toEqual(servers);
  });

  it("refuses by name an input of tokens, which it cannot read", async () => {
    const { sent, response, text } = await ask(pii(), at("/embeddings", { model: "m", input: [[1, 2]] }));
    expect([response.status, sent.length, text]).toEqual([400, 0, expect.stringContaining("`input`")]);
  });

  it.each(bothWays)("restores values in %s (streamed: %s)", async (format, stream) => {
    const turn = {
      thought: "For <EMAIL_1>",
      text: "To <EMAIL_1> <",
      call: { name: "send", json: '{"to":"<EMAIL_1>"}' },
    };
    const { text } = await ask(pii(), asking(format, address, stream), () => turn);
    expect(text).not.toMatch(/<EM|IL_/);
    expect(said(text)).toContain(`To ${address} <`);
  });

  it("restores citations, and a hosted tool's input in pieces", async () => {
    const frames = wires.anthropic.stream({ text: "So", call: { name: "web_search", json: '{"query":"<EMAIL_1>"}' } });
    frames.splice(2, 0, {
      type: "content_block_delta",
      index: 0,
      delta: { type: "citations_delta", citation: { cited_text: "by <EMAIL_1>" } },
    });
    const { text } = await ask(
      pii(),
      asking("anthropic", address, true),
      () => new Response(sse(frames).replace('"type":"tool_use"', '"type":"server_tool_use"')),
    );
    expect(text).toContain(`"cited_text":"by ${address}"`);
    expect(said(text)).toContain(`{"query":"${address}"}`);
  });

  it.each(formats.slice(0, 3))("restores %s tool arguments while they are still streaming", async (format) => {
    const frames = wires[format].stream(
      { call: { name: "send", json: '{"to":"<EMAIL_1>","note":"the rest comes later"}' } },
      {},
    );
    const early = new TextEncoder().encode(sse(frames.slice(0, 11)));
    const { fetch } = provider(() => new Response(new ReadableStream({ start: (stream) => stream.enqueue(early) })));
    const response = await post(wrapFetch(pii(), { fetch }), asking(format, address, true));
    let text = "";
    for await (const bytes of response.body ?? []) {
      text += new TextDecoder().decode(bytes);
      if (said(text).includes(address)) break;
    }
    expect(said(text)).toContain(`{"to":"${address}`);
  });
});

describe("guards", () => {
  const banning = (action?) => guardrails({ output: [bannedTerms(["Project Heron"], { action })] });
  const whole = guardrails({
    output: [({ text }) => (text.includes("Heron") ? { action: "block", reason: "No." } : undefined)],
  });
  function twoChoices(format, stream) {
    const [list, wire] = [format === "gemini" ? "candidates" : "choices", wires[format]];
    const second = (body) => ({ ...body, [list]: body[list].map((choice) => ({ ...choice, index: 1 })) });
    const [fine, secret] = [{ text: "All is well with it" }, { text: "On Project Heron" }];
    if (!stream)
      return Response.json({
        ...wire.whole(fine),
        [list]: [...wire.whole(fine)[list], ...second(wire.whole(secret))[list]],
      });
    const others = wire.stream(secret, {}).map(second);
    return new Response(
      sse(wire.stream(fine, {}).flatMap((frame, index) => [frame, ...others.slice(index, index + 1)])),
    );
  }

  it.each(bothWays.filter(([format]) => /chat|gemini/.test(format)))(
    "read every choice of %s (streamed: %s)",
    async (format, stream) => {
      const run = async (layer) =>
        (await ask(layer, asking(format, "Hi", stream), () => twoChoices(format, stream))).text;
      const ofSecond = (text) =>
        said(
          stream
            ? text
                .split("\n\n")
                .filter((frame) => frame.includes('"index":1'))
                .join("\n")
            : text,
        );
      expect(ofSecond(await run(compose()))).toContain("On Project Heron");
      expect(ofSecond(await run(banning("mask")))).toContain("On ***");
      for (const layer of [banning(), whole]) {
        const text = await run(layer);
        expect([text.includes("blocked the reply"), ofSecond(text).includes("Heron")]).toEqual([true, false]);
      }
    },
  );

  it.each(bothWays)("hold a %s call until it is judged (streamed: %s)", async (format, stream) => {
    const run = (name) =>
      ask(guardrails({ output: [allowedTools({ [name]: true })] }), asking(format, "Hi", stream), () => ({
        text: "So",
        call: { name: "send", json: '{"to":"bob"}' },
      }));
    expect((await run("other")).text).not.toMatch(/bob|"name":"send"/);
    expect((await run("send")).text).toMatch(/"name":"send".*bob/s);
  });

  it.each(formats)("that rewrite a whole %s stream leave none of the old text in it", async (format) => {
    const rewrite = (reply) => ({ action: "rewrite", reason: "No.", value: completion("Redacted", reply) });
    const { text } = await ask(guardrails({ output: [rewrite] }), asking(format, "Hi", true), () => ({
      text: "On Project Heron",
    }));
    expect([said(text).includes("Redacted"), /Her|ron/.test(text)]).toEqual([true, false]);
  });

  it.each([
    ["a page", () => new Response("<p>Project Heron</p>")],
    ["JSON of no format", () => Response.json({ said: "Project Heron" })],
    ["a broken event", () => new Response('data: {"Project Heron\n\n')],
  ])("are never passed by %s", async (_, reply) => {
    const { response, text } = await ask(whole, asking("openai-chat", "Hi"), reply);
    expect([response.status, text.includes("Heron")]).toEqual([502, false]);
  });
});

describe("the cache", () => {
  it.each(formats)(
    "keeps %s calls apart by a native field, the host and the key, and streams a hit",
    async (format) => {
      const { sent, fetch } = provider(() => ({
        thought: "Hm",
        text: "Hello there",
        call: { name: "send", json: '{"to":"bob"}' },
      }));
      const cached = wrapFetch(cache(), { fetch });
      const request = asking(format, "Hi");
      const first = await (await post(cached, request)).json();
      for (const other of [
        asking(format, "Hi", false, { novel: 1 }),
        { ...request, url: request.url.replace(":9", ":8") },
        { ...request, headers: { authorization: "Bearer other" } },
      ]) {
        expect((await post(cached, other)).headers.has("x-llayer-cache")).toBe(false);
      }
      expect(await (await post(cached, request)).json()).toEqual(first);
      const hit = await post(cached, asking(format, "Hi", true));
      expect([sent.length, hit.headers.get("x-llayer-cache"), hit.headers.get("content-type")]).toEqual([
        4,
        "hit",
        "text/event-stream",
      ]);

      // The hit, read as a provider's stream, adds up to the first reply.
      const replayed = await hit.text();
      const again = wrapFetch(cache(), { fetch: async () => new Response(replayed) });
      await (await post(again, asking(format, "Hi", true))).text();
      const { usage, ...content } = first;
      expect(await (await post(again, request)).json()).toMatchObject(content);
    },
  );
});

describe("failures and spares", () => {
  const retrying = retry({ attempts: 3, baseMs: 1 });
  const withSpare =
    (complete, model = "gpt-4o-mini") =>
    (own) =>
      fallback([own, { complete, model }]);

  it.each([false, true])("gives a 529 back as it came, after our retries (streamed: %s)", async (stream) => {
    const { sent, response, text } = await ask(retrying, asking("anthropic", "Hi", stream), overloaded);
    expect([sent.length, response.status, text]).toEqual([3, 529, await overloaded().text()]);
    expect([response.headers.get("request-id"), response.headers.get("x-should-retry")]).toEqual(["req_9", "false"]);
    expect(
      (await ask(compose(), asking("anthropic", "Hi", stream), overloaded)).response.headers.has("x-should-retry"),
    ).toBe(false);
  });

  it("hides a retry whose stream had opened, and passes on an error inside a stream", async () => {
    const frames = wires.anthropic.stream({ text: "Hello" });
    const error = await overloaded().json();
    const failingAfter = (count) => new Response(sse([...frames.slice(0, count), error]));
    const retried = await ask(retrying, asking("anthropic", "Hi", true), (_, count) =>
      count === 1 ? failingAfter(2) : { text: "Hello" },
    );
    expect(parsed(retried.text)).toEqual(parsed(sse(frames)));
    for (const count of [2, 3]) {
      const { text } = await ask(retrying, asking("anthropic", "Hi", true), () => failingAfter(count));
      expect(parsed(text)).toEqual(parsed(await failingAfter(count).text()));
    }
  });

  it.each(bothWays)(
    "a spare of another format answers %s, without its hints or key (streamed: %s)",
    async (format, stream) => {
      const spare = provider(() => ({ text: "From the spare", call: { name: "send", json: '{"to":"bob"}' } }));
      const notes: Note[] = [];
      const layer =
        format === "gemini"
          ? withSpare(anthropic(spareOptions(spare.fetch)), "claude-haiku-4-5")
          : withSpare(gemini(spareOptions(spare.fetch)), "gemini-2.5-flash");
      const request = {
        ...asking(format, "Hi", stream, { novel_hint: "a-hint" }),
        headers: { "x-api-key": "client-key", "anthropic-beta": "a-hint" },
      };
      const { response, text } = await ask(layer, request, overloaded, { onNote: (note) => notes.push(note) });
      expect([response.status, said(text).includes("From the spare"), text.includes("bob")]).toEqual([200, true, true]);
      expect([response.headers.get("x-llayer-model"), response.headers.get("request-id")]).toEqual([
        format === "gemini" ? "claude-haiku-4-5" : "gemini-2.5-flash",
        null,
      ]);
      expect(JSON.stringify([spare.sent[0]?.text, [...(spare.sent[0]?.headers ?? [])], notes])).not.toMatch(
        /a-hint|client-key/,
      );
      expect(notes).toContainEqual(expect.objectContaining({ type: "setting-omitted", setting: "novel_hint" }));
    },
  );

  it.each([
    [
      "a stored file",
      { messages: [{ role: "user", content: [{ type: "document", source: { type: "file", file_id: "file_1" } }] }] },
      anthropic,
    ],
    ["a hosted tool", { tools: [{ type: "web_search_20250305", name: "web_search" }] }, openai],
    ["an unknown block", { messages: [{ role: "user", content: [{ type: "novel" }] }] }, openai],
  ])("never asks a spare about %s, and gives the first host's error", async (_, more, adapter) => {
    const spare = provider();
    const { response } = await ask(
      withSpare(adapter(spareOptions(spare.fetch))),
      asking("anthropic", "Hi", false, more),
      overloaded,
    );
    expect([response.status, spare.sent.length]).toEqual([529, 0]);
  });

  it("leaves a past turn's records out for a spare, and keeps its text", async () => {
    const spare = provider();
    const content = [
      { type: "thinking", thinking: "Hm", signature: "a-record" },
      { type: "server_tool_use", id: "a-record", input: {} },
      { type: "text", text: "Found it" },
    ];
    const messages = [
      { role: "user", content: "Hi" },
      { role: "assistant", content },
      { role: "user", content: "And?" },
    ];
    await ask(withSpare(openai(spareOptions(spare.fetch))), asking("anthropic", "", false, { messages }), overloaded);
    expect(spare.sent[0]?.body.messages[1]).toEqual({ role: "assistant", content: "Found it" });
  });

  it("asks a spare of the same format once more, without hints, when it refuses", async () => {
    const spare = provider((text) =>
      text.includes("novel_hint")
        ? Response.json({ error: { message: "Unknown field" } }, { status: 400 })
        : { text: "Fine" },
    );
    const { text } = await ask(
      withSpare(openai(spareOptions(spare.fetch)), "other"),
      asking("openai-chat", "Hi", false, { novel_hint: 1 }),
      overloaded,
    );
    expect([spare.sent.map(({ body }) => body.novel_hint), text]).toEqual([
      [1, undefined],
      expect.stringContaining("Fine"),
    ]);
  });

  it.each([
    ["openai-responses", { type: "custom", name: "sh" }, '"type":"custom_tool_call"'],
    ["openai-chat", { type: "custom", custom: { name: "sh" } }, '"type":"custom"'],
  ] as const)("translates a free-form tool of %s, and its calls back", async (format, tool, type) => {
    for (const stream of [false, true]) {
      const spare = provider(() => ({ call: { name: "sh", json: '{"input":"ls -l"}' } }));
      const { text } = await ask(
        withSpare(anthropic(spareOptions(spare.fetch)), "claude-haiku-4-5"),
        asking(format, "Hi", stream, { tools: [tool] }),
        overloaded,
      );
      expect(spare.sent[0]?.body.tools).toMatchObject([{ name: "sh", input_schema: { required: ["input"] } }]);
      expect([text.includes(type), text.includes('"input":"ls -l"')]).toEqual([true, true]);
    }
  });

  it("takes the own host as a target of a stack, where only it can count tokens", async () => {
    const layer = (own) =>
      stack({ targets: [{ complete: own }, { complete: canned("We are down") }], pii: true, retry: { attempts: 1 } });
    expect((await ask(layer, asking("anthropic", address), overloaded)).text).toContain("We are down");
    expect(
      (await ask(layer, at("/messages/count_tokens", asking("anthropic", address).body), overloaded)).response.status,
    ).toBe(529);
  });
});

describe("spend", () => {
  const limited = (usd: number) => budget({ limits: [{ usd, per: "day" }] });

  it("asks a Chat stream for its usage, keeps that from the client, and stops asking a host that refuses", async () => {
    const spend = limited(5);
    const { sent, text } = await ask(spend, asking("openai-chat", "Hi", true));
    expect([sent[0]?.body.stream_options, text.includes("usage")]).toEqual([{ include_usage: true }, false]);
    expect(spend.totals().usd).toBeCloseTo(10 * 0.15e-6 + 5 * 0.6e-6, 10);

    const strict = provider((body) =>
      body.includes("stream_options")
        ? Response.json({ message: "stream_options: not permitted" }, { status: 422 })
        : { text: "Hi" },
    );
    const fetch = wrapFetch(spend, { fetch: strict.fetch });
    for (const _ of [1, 2])
      expect(await (await post(fetch, asking("openai-chat", "Hi", true))).text()).toContain("[DONE]");
    expect(strict.sent.length).toBe(3);
  });

  it("refuses in the client's format once a budget is spent, but for a count, which is free", async () => {
    const refused = await ask(limited(1e-9), asking("anthropic", "Hi"));
    expect([refused.response.status, JSON.parse(refused.text).type, refused.sent.length]).toEqual([429, "error", 0]);
    const count = at("/messages/count_tokens", {
      model: "claude-haiku-4-5",
      messages: [{ role: "user", content: "Hi" }],
    });
    const counted = await ask(limited(1e-9), count, () => Response.json({ input_tokens: 8 }));
    expect([counted.sent[0]?.body, counted.text]).toEqual([count.body, '{"input_tokens":8}']);
  });

  it("says which model answered and what it cost, embeddings included", async () => {
    expect((await ask(cost(), asking("openai-chat", "Hi"))).response.headers.get("x-llayer-cost")).toBe("0.0000045");
    const vectors = () => Response.json({ data: [{ embedding: [0.5] }], usage: { prompt_tokens: 1_000 } });
    const { response, text } = await ask(
      compose(cost(), limited(1)),
      at("/embeddings", { model: "text-embedding-3-small", input: "Hi" }),
      vectors,
    );
    expect(text).toBe(await vectors().text());
    expect([response.headers.get("x-llayer-model"), response.headers.get("x-llayer-cost")]).toEqual([
      "text-embedding-3-small",
      "0.00002",
    ]);
  });
});

describe("the call", () => {
  it("takes metadata from a function and from headers, which are not sent on, and shows no layer the key", async () => {
    const seen = vi.fn();
    const watching = (next) => (request, call) => {
      seen(call.metadata, JSON.stringify([request, call]));
      return next(request, call);
    };
    const request = asking("openai-chat", "Hi");
    const metadata = (given: Request) => ({ tenant: new URL(given.url).port, user: "anyone" });
    const { sent } = await ask(
      watching,
      { ...request, headers: { ...request.headers, "X-LLayer-User": "u1" } },
      undefined,
      { metadata },
    );
    expect(seen).toHaveBeenCalledWith({ tenant: "9", user: "u1" }, expect.not.stringMatching(/client-key|127\.0/));
    expect([...(sent[0]?.headers.keys() ?? [])]).toEqual(["authorization", "content-type"]);
  });

  it.each(formats)("a tool loop beneath a %s stream keeps its own calls from the client", async (format) => {
    const loop = toolLoop({ tools: { clock: { parameters: { type: "object" }, run: () => "noon" } } });
    const turns = [{ text: "Looking. ", call: { name: "clock", json: "{}" } }, { text: "It is noon" }];
    const { text } = await ask(
      loop,
      asking(format, "Time?", true, { tools: undefined }),
      (_, count) => turns[count - 1],
    );
    expect([
      said(text).includes("It is noon"),
      text.includes("clock"),
      text.match(/event: (message_start|response.created)/g)?.length ?? 1,
    ]).toEqual([true, false, 1]);
  });

  it("keeps a number that a double cannot hold", async () => {
    const { sent, fetch } = provider(
      () => new Response('{"content":[{"type":"tool_use","id":"t","name":"f","input":{"id":1234567890123456789}}]}'),
    );
    const body = '{"model":"m","messages":[],"seed":9007199254740993}';
    const response = await wrapFetch(compose(), { fetch })("http://127.0.0.1:9/v1/messages", { method: "POST", body });
    expect([
      sent[0]?.text.includes(":9007199254740993"),
      (await response.text()).includes(":1234567890123456789}"),
    ]).toEqual([true, true]);
  });

  it("lets other requests by untouched, or refuses them", async () => {
    const fetch = vi.fn(async () => new Response("ok"));
    const init = { method: "POST", body: new FormData() };
    for (const path of ["/files", "/threads/t1/messages"])
      await wrapFetch(pii(), { fetch })(`http://127.0.0.1:9/v1${path}`, init);
    expect(fetch.mock.calls.map((call) => call[1] === init)).toEqual([true, true]);
    expect(
      (await wrapFetch(pii(), { fetch, otherRequests: "refuse" })("http://127.0.0.1:9/v1/files", init)).status,
    ).toBe(403);
    expect(fetch).toHaveBeenCalledTimes(2);
  });

  it("can be the global fetch, for a client that takes none, and then passes each call through once", async () => {
    const { sent, fetch } = provider((_, count) => (count === 1 ? overloaded() : { text: "Hello" }));
    const passes = vi.fn((next, request, call) => next(request, call));
    vi.stubGlobal("fetch", fetch);
    const layer = (own) =>
      passes.bind(undefined, fallback([own, openai({ apiKey: "spare-key", baseUrl: "http://127.0.0.1:8" })]));
    vi.stubGlobal("fetch", wrapFetch(layer));
    const { url, body } = asking("anthropic", "Hi");
    const response = await globalThis
      .fetch(new Request(url, { method: "POST", body: JSON.stringify(body) }))
      .finally(() => vi.unstubAllGlobals());
    expect([response.status, passes.mock.calls.length, sent.length]).toEqual([200, 1, 2]);
  });

  it.each([
    [400, "not valid JSON", '{"a":'],
    [400, "nested more than 100", "[".repeat(200)],
    [413, "limit of 1000 bytes", JSON.stringify({ a: "é".repeat(600) })],
    [400, "is not valid: expected a", '{"messages":1,"input":1,"contents":1}'],
  ])("answers bad input with %i, in the client's format: %s", async (status, message, body) => {
    const shapes = { anthropic: { type: "error" }, gemini: { error: { code: status } } };
    for (const format of formats) {
      const response = await wrapFetch(compose(), { fetch: provider().fetch, maxBodyBytes: 1_000 })(
        asking(format, "").url,
        { method: "POST", body },
      );
      const error = await response.json();
      expect([response.status, error.error.message]).toEqual([status, expect.stringContaining(message)]);
      expect(error).toMatchObject(shapes[format] ?? { error: { type: "invalid_request_error" } });
    }
  });
});

describe("asFetch, where the key is the operator's", () => {
  async function serve(request, options = {}, reply?) {
    const { sent, fetch } = provider(reply);
    const adapter = request.url.includes("/messages")
      ? anthropic(spareOptions(fetch))
      : openai({ ...spareOptions(fetch), api: "responses" });
    const response = await post(asFetch(adapter, options), request);
    return { sent, response, text: await response.text() };
  }

  it("sends no label, and stores nothing unless providerState allows it", async () => {
    const request = asking("openai-responses", "Hi", false, { user: "u1", metadata: { user: "u1" }, store: true });
    expect((await serve(request)).sent[0]?.body).toEqual({ ...asking("openai-responses", "Hi").body, store: false });
    expect((await serve(request, { providerState: true })).sent[0]?.body).toEqual({
      ...asking("openai-responses", "Hi").body,
      store: true,
    });
  });

  it.each([
    ["previous_response_id", { previous_response_id: "resp_1" }],
    ["input_file.file_id", { input: [{ role: "user", content: [{ type: "input_file", file_id: "file_1" }] }] }],
    ["tools.vector_store_ids", { tools: [{ type: "file_search", vector_store_ids: ["vs_1"] }] }],
  ])("refuses %s by name unless providerState allows it", async (param, more) => {
    const request = asking("openai-responses", "Hi", false, more);
    expect(JSON.parse((await serve(request)).text).error.param).toBe(param);
    expect((await serve(request, { providerState: true })).sent[0]?.body).toEqual(request.body);
  });

  it("gives signatures unsealed, takes them back, and sends beta flags on", async () => {
    const { content } = JSON.parse(
      (await serve(asking("anthropic", "Hi"), {}, () => ({ thought: "Hm", text: "Yes" }))).text,
    );
    const messages = [
      { role: "user", content: "Hi" },
      { role: "assistant", content },
      { role: "user", content: "And?" },
    ];
    const { sent } = await serve({
      ...asking("anthropic", "", false, { messages }),
      headers: { "anthropic-beta": "one,two" },
    });
    expect([content[0].signature, sent[0]?.body.messages, sent[0]?.headers.get("anthropic-beta")]).toEqual([
      "signed-1",
      messages,
      "one,two",
    ]);
  });

  it.each([false, true])("serves Gemini's format from any adapter (streamed: %s)", async (stream) => {
    expect(said((await serve(asking("gemini", "Hi", stream))).text)).toContain("Hello there");
  });
});
