import { Readable } from "node:stream";
import { inspect } from "node:util";
import { afterEach, describe, expect, it, vi } from "vitest";
import { decoder, sse } from "../../test/acme.js";
import { limits, normalize } from "../index.js";

const bytes = (text) => new TextEncoder().encode(text);
const read = (source, call) => normalize(decoder, source, call);
const failure = (source, call) =>
  read(source, call).then(
    () => expect.unreachable(),
    (error) => error,
  );
const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
afterEach(() => vi.useRealTimers());

describe("server-sent events", () => {
  it.each(["\n", "\r", "\r\n"])("reads lines that end in %j the same at every byte split", async (end) => {
    const lines = [
      '\ufeffdata:{"text":"é日"}',
      "",
      ": comment",
      "id: 1",
      'data: {"text":',
      'data: "😀"}',
      "",
      "data: [DONE]",
      "",
      "",
    ];
    const whole = bytes(lines.join(end));
    const splits = Array.from(whole, (_, at) => [whole.slice(0, at), whole.slice(at)]);
    for (const pieces of [...splits, Array.from(whole, (byte) => Uint8Array.of(byte))]) {
      const events = [];
      expect((await read(pieces, { onEvent: (event) => void events.push(event.text) })).text).toBe("é日😀");
      expect(events).toEqual(["é日", "😀"]);
    }
  });

  it("fails at every cut before the end, with the output so far", async () => {
    const whole = sse({ text: "a" }, { text: "b" }, { finish: "stop" });
    for (let at = 0; at < whole.length; at++) {
      const error = await failure([whole.slice(0, at)]);
      expect(error).toMatchObject({ kind: "network", code: "cut-off" });
      expect(error.partial.text).toBe("ab".slice(0, whole.slice(0, at).split("\n\n").length - 1));
    }
  });

  it("sends what preceded an error inside the stream, and does not print it", async () => {
    const onEvent = vi.fn();
    const error = await failure([sse({ text: "private" }, { error: { type: "overloaded_error" } })], { onEvent });
    expect(onEvent.mock.calls).toEqual([[{ type: "text", text: "private" }]]);
    expect(error).toMatchObject({ kind: "server", partial: { text: "private" } });
    expect(inspect(error)).not.toContain("private");
  });
});

describe("sources", () => {
  const wire = sse({ text: "hi" }, "[DONE]");
  it.each([
    ["a Response", () => new Response(wire)],
    ["an unstreamed body", () => Response.json({ text: "hi", finish: "stop" })],
    ["a web stream", () => new Response(wire).body],
    ["a Node stream", () => Readable.from([Buffer.from(wire)])],
    ["bytes", () => bytes(wire)],
    ["chunk objects", () => [{ text: "hi" }, { finish: "stop" }]],
  ])("reads %s", async (_, source) => {
    expect(await read(source())).toMatchObject({ text: "hi", finishReason: "stop", provider: "acme" });
  });

  it("names what it takes", () => expect(read(7)).rejects.toThrow(/must be a Response/));

  it("does not quote the reply when an SDK cannot parse it", async () => {
    const error = await failure(
      (function* () {
        yield JSON.parse("private");
      })(),
    );
    expect(error.code).toBe("malformed");
    expect(inspect(error)).not.toContain("private");
  });
});

describe("tool calls", () => {
  const tool = (at, fields) => ({ tool: { at, ...fields } });
  it("joins interleaved fragments, and gives {} for none", async () => {
    const events = [];
    const chunks = [
      tool(0, { id: "a", name: "f", arguments: '{"x"' }),
      tool(1, { id: "b", name: "g" }),
      tool(0, { arguments: ":1}" }),
      { finish: "stop" },
    ];
    const result = await read(chunks, { onEvent: (event) => void events.push(event) });
    expect(result.toolCalls.map((call) => [call.id, call.arguments])).toEqual([
      ["a", '{"x":1}'],
      ["b", "{}"],
    ]);
    expect(events.filter((event) => event.type === "tool-call")).toEqual(result.toolCalls);
    expect(result).toEqual({ ...(await read(chunks)), finishReason: "tool-calls" });
  });

  it("refuses malformed arguments, and drops a call that the token limit cut", async () => {
    const broken = tool(0, { name: "f", arguments: '{"x' });
    expect((await failure([broken, { finish: "stop" }])).code).toBe("malformed-tool-call");
    expect(await read([broken, { finish: "length" }])).toMatchObject({ toolCalls: [], finishReason: "length" });
  });
});

describe("after a finish reason", () => {
  async function* paced(...steps) {
    for (const step of steps) {
      if (step instanceof Error) throw step;
      if (typeof step === "number") await wait(step);
      else yield sse(step);
    }
  }
  async function run(source, call) {
    vi.useFakeTimers();
    const outcome = read(source, call).catch((error) => error);
    await vi.runAllTimersAsync();
    return outcome;
  }
  const first = { text: "a", finish: "stop" };

  it("reads on while content comes, however slowly", async () => {
    expect((await run(paced(first, 1_500, { text: "b" }, 9_000, { text: "c" }, "[DONE]"))).text).toBe("abc");
    expect((await run(paced(first, first, 9_000, first))).text).toBe("aaa");
  });

  it("reports a cut in content that followed it", async () => {
    expect(await run(paced(first, { text: "b" }))).toMatchObject({ code: "cut-off", partial: { text: "ab" } });
    expect(await run(paced(first, first, new TypeError("terminated")))).toMatchObject({ kind: "network" });
  });

  it("does not count time in onEvent against the trailer", async () => {
    const result = await run(paced(first, 10, { tokens: 7 }), { onEvent: () => wait(5_000) });
    expect(result.usage.outputTokens).toBe(7);
  });

  it("keeps a whole answer whose trailer is lost, or put off by keep-alives", async () => {
    expect((await run(paced(first, new TypeError("terminated")))).text).toBe("a");
    const result = await run(paced(first, 900, {}, 900, {}, 900, { tokens: 7 }));
    expect([result.text, result.usage]).toEqual(["a", undefined]);
  });
});

describe("the caller", () => {
  it("slows the source, and an abort releases it", async () => {
    const controller = new AbortController();
    const source = { pull: vi.fn((queue) => queue.enqueue({ text: "a" })), cancel: vi.fn() };
    const onEvent = vi.fn(() => new Promise(() => {}));
    const outcome = failure(new ReadableStream(source, { highWaterMark: 0 }), { onEvent, signal: controller.signal });
    await new Promise(setImmediate);
    expect(source.pull).toHaveBeenCalledTimes(1);
    controller.abort("enough");
    expect(await outcome).toBe("enough");
    expect(source.cancel).toHaveBeenCalled();
  });

  it("gets back what its onEvent threw", async () => {
    const thrown = new Error("mine");
    expect(await failure([{ text: "a" }], { onEvent: () => Promise.reject(thrown) })).toBe(thrown);
  });
});

describe("limits", () => {
  const block = "x".repeat(2 ** 22);
  function* endless(make, opening) {
    if (opening) yield opening;
    for (let at = 0; ; at++) yield make(at);
  }
  it.each([
    ["event", () => endless(() => block, "data: ")],
    ["body", () => endless(() => block, '{"text":"')],
    ["text", () => endless(() => ({ text: block }))],
    ["run of tool names", () => endless((at) => ({ tool: { at, id: `${at}`, name: block } }))],
    ["run of extra fields", () => endless((at) => ({ extra: `field${at}` }))],
  ])("refuses an endless %s", async (_, source) => {
    expect(await failure(source())).toMatchObject({ kind: "invalid-output", code: "too-large" });
  });

  it("refuses too many parts", async () => {
    expect((await failure(endless((at) => ({ tool: { at } })))).message).toContain(`${limits.parts} parts`);
  });
});
