// The adapters against llama.cpp's own server. `tooling/test/src/tiny-model/script.ts` lists what the model says.
import { anthropic } from "@llayer/providers-anthropic";
import { compatible, llamacpp, openai, openaiEmbeddings } from "@llayer/providers-openai";
import { asFetch } from "@llayer/server";
import { stack } from "@llayer/stack";
import { describeWith, type LlamaServer, startLlama } from "@llayer/test-preset";
import OpenAI from "openai";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";

const city = { type: "object", properties: { city: { type: "string" } }, required: ["city"] };
const weather = { name: "weather", parameters: city };
const clock = { name: "clock", parameters: { type: "object", properties: {} } };
const user = (content) => ({ role: "user", content });
const question = (text, rest = {}) => ({ model: "tiny", messages: [user(text)], ...rest });
const patiently = { timeout: 30_000 };

const apis = {
  chat: (baseUrl) => llamacpp({ baseUrl }),
  responses: (baseUrl) => llamacpp({ baseUrl, api: "responses" }),
  messages: (baseUrl) => anthropic({ baseUrl, headers: { connection: "close" } }),
};

describeWith("llama", "llama.cpp's server", () => {
  let server: LlamaServer;
  beforeAll(async () => {
    server = await startLlama(["--embeddings", "--pooling", "mean"]);
  });
  afterAll(() => server?.close());

  describe.each(Object.keys(apis))("through %s", (api) => {
    describe.each(["whole", "streamed"])("%s", (mode) => {
      async function ask(text, rest = {}) {
        const events = [];
        const notes = [];
        const onEvent = mode === "streamed" ? (event) => void events.push(event) : undefined;
        const call = { onEvent, onNote: (note) => notes.push(note) };
        const result = await apis[api](server.baseUrl)(question(text, rest), call);
        const streamed = events.flatMap((event) => (event.type === "text" ? [event.text] : []));
        if (onEvent) expect(streamed.join("")).toBe(result.text);
        return { ...result, changed: notes.map((note) => note.setting) };
      }

      it("answers with no key, and counts tokens", async () => {
        const result = await ask("@count", { temperature: 0 });
        expect(result).toMatchObject({ text: "one two three four five", finishReason: "stop", changed: [] });
        expect(result.usage).toMatchObject({ inputTokens: 20, outputTokens: 6 });
      });

      it("joins a character that comes as four tokens, and takes an empty reply", async () => {
        expect((await ask("@emoji")).text).toBe("sun 🌞 shines");
        expect(await ask("@empty")).toMatchObject({ text: "", finishReason: "stop" });
      });

      it("goes on from a history with a system prompt and an assistant's text", async () => {
        const history = [{ role: "system", content: "Be brief." }, user("Hi"), { role: "assistant", content: "Hello" }];
        expect((await ask("", { messages: [...history, user("@count")] })).text).toBe("one two three four five");
      });

      it("reads two tool calls, and answers from their results", async () => {
        const { toolCalls, parts, finishReason } = await ask("@pair", { tools: [weather] });
        expect(finishReason).toBe("tool-calls");
        expect(toolCalls.map((call) => JSON.parse(call.arguments))).toEqual([{ city: "Rome" }, { city: "Bern" }]);
        const results = toolCalls.map((call) => ({ role: "tool", toolCallId: call.id, content: "18 °C" }));
        const messages = [user("@pair"), { role: "assistant", content: parts }, ...results];
        expect((await ask("", { tools: [weather], messages })).text).toBe("It is mild");
      });

      it("cannot end its reply without a call when a tool is required", async () => {
        const rest = { tools: [weather], toolChoice: "required", maxTokens: 20 };
        expect(await ask("Hi", rest)).toMatchObject({ finishReason: "length", changed: [] });
      });

      it("keeps reasoning apart from the answer, and takes it back", async () => {
        const { text, parts } = await ask("@think", { reasoning: { effort: "low" } });
        expect(text).toBe("Forty-two");
        expect(parts[0]).toMatchObject({ type: "reasoning", text: "Six sevens\n" });
        const messages = [user("Hi"), { role: "assistant", content: parts }, user("@json")];
        expect((await ask("", { messages })).text).toBe('{"city":"Lisbon"}');
      });

      it("says that a reply was cut at its limit", async () => {
        const result = await ask("@endless", { maxTokens: 5 });
        expect(result).toMatchObject({ text: "round and around and around", finishReason: "length" });
      });

      it("has a schema enforced, or says that the prompt asks for it", async () => {
        const schema = { type: "object", properties: { ok: { const: true } }, required: ["ok"] };
        const { text, changed } = await ask("Hi", { responseFormat: { schema }, maxTokens: 200 });
        if (api === "messages") expect(changed).toEqual(["responseFormat"]);
        else expect(JSON.parse(text)).toEqual({ ok: true });
      });

      it("fails as context-length when the prompt is past the window", async () => {
        await expect(ask("x".repeat(3_000))).rejects.toMatchObject({ kind: "context-length", status: 400 });
      });

      it("fails as invalid-output when the model writes what the server cannot read", async () => {
        await expect(ask("@invalid")).rejects.toMatchObject({ kind: "invalid-output" });
      });

      it("keeps 40 calls apart, eight at a time", async () => {
        const answers = { "@count": "one two three four five", "@emoji": "sun 🌞 shines" };
        const callers = Array.from({ length: 8 }, async (_, caller) => {
          const [text, answer] = Object.entries(answers)[caller % 2];
          for (let turn = 0; turn < 5; turn++) expect((await ask(text)).text).toBe(answer);
        });
        await Promise.all(callers);
      });
    });

    it("frees the server's slot on an abort, and keeps the output so far when the server is killed", async () => {
      // With a shifting context, a reply goes on until it is stopped.
      const own = await startLlama(["--context-shift"]);
      try {
        const complete = apis[api](own.baseUrl);
        const endless = question("@endless", { maxTokens: 100_000_000 });
        const reason = new Error("enough");
        const controller = new AbortController();
        const leaving = { signal: controller.signal, onEvent: () => controller.abort(reason) };
        await expect(complete(endless, leaving)).rejects.toBe(reason);
        await vi.waitFor(async () => expect(await own.busySlots()).toBe(0), patiently);

        const waiting = new AbortController();
        const whole = complete(endless, { signal: waiting.signal }).catch((error) => error);
        await vi.waitFor(async () => expect(await own.busySlots()).toBe(1), patiently);
        waiting.abort(reason);
        expect(await whole).toBe(reason);

        const onEvent = (event) => (event.type === "text" ? own.close() : undefined);
        const error = await complete(endless, { onEvent }).catch((caught) => caught);
        expect(error).toMatchObject({ kind: "network", partial: { text: expect.stringMatching(/^round/) } });
      } finally {
        await own.close();
      }
    });
  });

  describe.each(["chat", "responses"])("the preset on %s", (api) => {
    it("turns thinking off", async () => {
      const result = await apis[api](server.baseUrl)(question("@think", { reasoning: { effort: "none" } }));
      expect(result.parts).toMatchObject([{ type: "text", text: "Without thought" }]);
    });

    it("lets the model call no tool but the one that is named", async () => {
      const named = (name) =>
        apis[api](server.baseUrl)(question("@tool", { tools: [clock, weather], toolChoice: { name }, maxTokens: 30 }));
      expect((await named("weather")).toolCalls).toMatchObject([{ name: "weather" }]);
      const other = await named("clock").catch((error) => error.partial);
      expect(other.toolCalls.map((call) => call.name)).not.toContain("weather");
    });
  });

  it("serves Responses to compatible(), whatever the model is called", async () => {
    const options = { name: "local", baseUrl: server.baseUrl, api: "responses", headers: { connection: "close" } };
    const messages = [user("Hi"), { role: "assistant", content: "Hello" }, user("@endless")];
    const result = await compatible(options)({ model: "gpt-4o", messages, maxTokens: 16 });
    expect(result.finishReason).toBe("length");
  });

  it("embeds with no key", async () => {
    const input = ["the cat sat", "the cat sat down", "12345"];
    const { vectors, usage } = await openaiEmbeddings({ baseUrl: server.baseUrl })({ model: "tiny", input });
    const nearness = (other) => vectors[0].reduce((sum, value, at) => sum + value * other[at], 0);
    expect(vectors.map((vector) => vector.length)).toEqual([448, 448, 448]);
    expect(nearness(vectors[1])).toBeGreaterThan(nearness(vectors[2]));
    expect(usage.inputTokens).toBe(32);
  });

  it("is a target of stack by each of its names, with no key", async () => {
    vi.stubEnv("LLAMACPP_BASE_URL", server.baseUrl);
    const long = (provider) => ({ provider, baseUrl: server.baseUrl, model: "tiny" });
    for (const targets of ["llamacpp/tiny", long("compatible"), long("openai"), long("anthropic")]) {
      expect((await stack({ targets })({ messages: [user("Hi")] })).text).toBe("Good day to you!");
    }
    expect((await openai({ baseUrl: server.baseUrl })(question("Hi"))).text).toBe("Good day to you!");
  });

  it("serves OpenAI's SDK under another model's name, and obeys its effort", async () => {
    const complete = stack({ targets: { provider: "llamacpp", baseUrl: server.baseUrl, model: "tiny" } });
    const client = new OpenAI({ apiKey: "unused", baseURL: "http://localhost/v1", fetch: asFetch(complete) });
    const asked = { model: "gpt-6-luna", messages: [user("@think")], reasoning_effort: "none" };
    expect((await client.chat.completions.create(asked)).choices[0].message.content).toBe("Without thought");
  });

  it("streams two tool calls to OpenAI's SDK in the server's own Responses events", async () => {
    const fetch = asFetch(apis.responses(server.baseUrl));
    const client = new OpenAI({ apiKey: "unused", baseURL: "http://localhost/v1", fetch });
    const tools = [{ type: "function", ...weather }];
    const events = [];
    for await (const event of await client.responses.create({ model: "tiny", input: "@pair", tools, stream: true })) {
      events.push(event);
    }
    const calls = events.at(-1).response.output.map((item) => JSON.parse(item.arguments));
    expect(calls).toEqual([{ city: "Rome" }, { city: "Bern" }]);
  });
});
