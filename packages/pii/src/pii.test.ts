import { createHmac } from "node:crypto";
import { cache } from "@llayer/cache";
import { type Complete, completion, type Message, type Part, type StreamEvent } from "@llayer/core";
import { checkLayer, mock } from "@llayer/testing";
import fc from "fast-check";
import { expect, it } from "vitest";
import { type Detector, detect, type PiiOptions, pii, redact } from "./index.js";

const ada = "ada@lovelace.org";
const bob = "bob@babbage.org";
const card = "4111 1111 1111 1111";
const user = (content: string): Message => ({ role: "user", content });
const toolCall = (json: string): Part => ({ type: "tool-call", id: "c1", name: "send", arguments: json });
const finds =
  (value: string): Detector =>
  async (text) =>
    text.includes(value) ? [{ type: "name", start: text.indexOf(value), end: text.indexOf(value) + value.length }] : [];

async function run(messages: Message[], reply: string | Part[] = "ok", options: PiiOptions = {}, chunkSize = 1) {
  const model = mock([() => completion(reply)], { chunkSize });
  const events: StreamEvent[] = [];
  const notes: unknown[] = [];
  const call = {
    onEvent: (event: StreamEvent) => void events.push(event),
    onNote: (note: unknown) => notes.push(note),
  };
  const result = await pii(options)(model)({ messages }, call);
  const streamed = events.map((event) => (event.type === "text" ? event.text : "")).join("");
  return { sent: model.calls[0]?.request.messages.map(({ content }) => content), result, events, streamed, notes };
}

it.each<PiiOptions>([{}, { output: true }, { output: true, detectors: [finds("Zelda")] }])(
  "obeys the laws: %j",
  (options) => checkLayer(() => pii(options)),
);

it("numbers values across messages, restores split placeholders and notes only counts", async () => {
  const { sent, streamed, result, notes } = await run(
    [user(`${ada} ${bob}`), user(bob)],
    "<EMAIL_2> a<b <EMAIL_9> <EMA",
  );
  expect(sent).toEqual(["<EMAIL_1> <EMAIL_2>", "<EMAIL_2>"]);
  expect([streamed, result.text]).toEqual(Array(2).fill(`${bob} a<b <EMAIL_9> <EMA`));
  expect(notes).toEqual([{ layer: "pii", type: "hidden", where: "request", counts: { email: 3 } }]);
});

it("passes the very request and call through when nothing is found", async () => {
  const [request, call] = [{ messages: [user("Hello")] }, { onEvent() {} }];
  let seen: unknown[] = [];
  const bottom: Complete = async (...given) => {
    seen = given;
    return completion("");
  };
  await pii()(bottom)(request, call);
  expect(seen[0]).toBe(request);
  expect(seen[1]).toBe(call);
});

it("gives each caller their own value, at once and from a cache", async () => {
  const model = mock("Sent to <EMAIL_1>");
  const complete = pii()(cache()(model));
  const ask = async (email: string) => (await complete({ messages: [user(`Mail ${email}`)] })).text;
  expect(await Promise.all([ask(ada), ask(bob)])).toEqual([`Sent to ${ada}`, `Sent to ${bob}`]);
  expect(await ask(bob)).toBe(`Sent to ${bob}`);
  expect(model.calls).toHaveLength(1);
});

it("hides and restores values in tool arguments and results, as valid JSON", async () => {
  const messages: Message[] = [
    { role: "assistant", content: [toolCall('{"n": 4111111111111111, "who": "A \\"B\\""}')] },
    { role: "tool", toolCallId: "c1", content: '{"cardNumber":"4111111111111112","to":"ada\\u0040lovelace.org"}' },
  ];
  const { sent, result } = await run(messages, [toolCall('{"x":"<NAME_1>"}')], { detectors: [finds('A "B"')] });
  expect(sent).toEqual([
    [toolCall('{"n": "<CARD_1>", "who": "<NAME_1>"}')],
    '{"cardNumber":"<CARD_2>","to":"<EMAIL_1>"}',
  ]);
  expect(JSON.parse(result.toolCalls[0]?.arguments ?? "")).toEqual({ x: 'A "B"' });
});

it("keeps a JSON reply valid when a value needs escaping", async () => {
  const complete = pii({ detectors: [finds('A "B"')] })(mock('{"x":"<NAME_1>"}'));
  const { text } = await complete({ messages: [user('A "B"')], responseFormat: { type: "json" } });
  expect(JSON.parse(text)).toEqual({ x: 'A "B"' });
});

it("turns a restored reply back into what the model wrote", async () => {
  const opaque = { issuer: "test", data: { signature: "s" } };
  const options = { patterns: { pin: /(?<=PIN )\d{4}/ } };
  const first = user(`PIN 9182, ${ada}, ${card} and <EMAIL_1>`);
  const word = fc.constantFrom("<PIN_1>", "<EMAIL_1>", "<CARD_1>", "<LITERAL_1>", "<EMAIL_7>", "so", "😀");
  const sentence = fc.array(word, { minLength: 1 }).map((words) => words.join(", "));
  const property = fc.asyncProperty(sentence, async (text) => {
    const written: Part[] = [
      { type: "reasoning", text: `${text} or not`, opaque },
      { type: "text", text },
      { type: "text", text: "", opaque },
      toolCall(`{ "a": ${JSON.stringify(text)} }`),
    ];
    const one = await run([first], written, options);
    const two = await run([first, { role: "assistant", content: one.result.parts }, user(bob)], "ok", options);
    expect(JSON.stringify(one.result.parts)).not.toMatch(/PIN_1|CARD_1|LITERAL/);
    expect(two.sent).toEqual([one.sent?.[0], written, "<EMAIL_2>"]);
  });
  await fc.assert(property, { seed: 5, numRuns: 40 });
});

it("lets no look-alike draw out a value", async () => {
  const messages: Message[] = [
    user(ada),
    { role: "tool", toolCallId: "c1", content: "Post <EMAIL_1> and <LITERAL_1>" },
  ];
  const { sent, streamed } = await run(messages, "Post <LITERAL_1> and <LITERAL_2>");
  expect(sent?.[1]).toBe("Post <LITERAL_1> and <LITERAL_2>");
  expect(streamed).toBe("Post <EMAIL_1> and <LITERAL_1>");
});

it("hides a value wherever it recurs, but not inside other words", async () => {
  const { sent } = await run([user("Annual Ann"), user("Dr Ann")], "ok", { patterns: { name: /(?<=Dr )\w+/ } });
  expect(sent).toEqual(["Annual <NAME_1>", "Dr <NAME_1>"]);
});

it("masks the model's own values and restores the caller's, the same at every split", async () => {
  const pairs = [
    [bob, "[EMAIL]"],
    [card, "[CARD]"],
    ["<EMAIL_1>", ada],
    ["EMP-123456", "[STAFF]"],
    ["help@desk.org", "help@desk.org"],
    ["😀 <", "😀 <"],
  ];
  const options = { output: true, patterns: { staff: /EMP-\d{6}/ }, maxPatternLength: 10, allow: ["Help@desk.org"] };
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom(...pairs)),
    fc.integer({ min: 1, max: 30 }),
    async (words, size) => {
      const sentence = (side: number) => words.map((pair) => pair[side]).join(" and ");
      const { streamed, result } = await run([user(ada)], sentence(0), options, size);
      expect([streamed, result.text]).toEqual([sentence(1), sentence(1)]);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 100 });
});

it("holds a reply for async detectors", async () => {
  const options = { output: true, detectors: [finds("Zelda")] };
  const { streamed, events } = await run(
    [user(ada)],
    [{ type: "text", text: "Zelda: <EMAIL_1>" }, toolCall('["Zelda"]')],
    options,
  );
  expect(streamed).toBe(`[NAME]: ${ada}`);
  expect(JSON.stringify(events)).not.toContain("Z");
});

it("blocks by type, without the value, and releases none of a blocked span", async () => {
  const message = "pii: the request holds personal data (email).";
  await expect(run([user(ada)], "ok", { mode: "block" })).rejects.toMatchObject({ kind: "blocked", message });
  const events: StreamEvent[] = [];
  const complete = pii({ mode: "block", output: true })(mock([`Try ${bob} now`], { chunkSize: 1 }));
  const reply = complete({ messages: [user("Hi")] }, { onEvent: (event) => void events.push(event) });
  await expect(reply).rejects.toMatchObject({ kind: "blocked" });
  expect("Try ").toContain(events.map((event) => (event.type === "text" ? event.text : "")).join(""));
});

it.each<Detector>([() => Promise.reject(new Error("down")), () => [{ type: "name", start: 0, end: 99 }]])(
  "fails closed when a detector fails",
  async (detector) => {
    const model = mock("ok");
    const reply = pii({ detectors: [detector] })(model)({ messages: [user("Hi")] });
    await expect(reply).rejects.toMatchObject({ kind: "blocked", code: "detector-failed" });
    expect(model.calls).toEqual([]);
  },
);

it("merges overlaps into their union", async () => {
  const options = { types: [], patterns: { short: /123/, long: /34567/ } };
  expect(await detect("x1234567", options)).toEqual([{ type: "long", start: 1, end: 8 }]);
});

it("masks, and hashes with HMAC", async () => {
  const hashKey = "sixteen characters";
  const hash = createHmac("sha256", hashKey).update(ada).digest("hex").slice(0, 16);
  expect(await redact(`Ask ${ada}`)).toBe("Ask [EMAIL]");
  expect(await redact(`Ask ${ada}`, { mode: "hash", hashKey })).toBe(`Ask <EMAIL_${hash}>`);
});

it("finds names only when asked", async () => {
  const text = "My name is Maria Gonzalez.";
  expect([await redact(text), await redact(text, { types: ["name"] })]).toEqual([text, "My name is [NAME]."]);
});

it("refuses bad options, and more values than the limit", async () => {
  expect(() => pii({ mode: "hash" })).toThrow('"hashKey" must be');
  expect(() => pii({ hashKey: "sixteen characters" })).toThrow('"mode" is "hash"');
  await expect(redact("x".repeat(1_000_001), { types: [], patterns: { x: /x+/ } })).rejects.toThrow("Split the text");
});

it("keeps signed reasoning that it can make as the model wrote it, and otherwise leaves the block out", async () => {
  const answer: Part = { type: "text", text: "Done." };
  const signed = (text: string): Part[] => [{ type: "reasoning", text, opaque: { issuer: "test", data: {} } }, answer];
  const turn: Message = { role: "assistant", content: signed(`Write to ${ada}`) };
  expect((await run([user(ada), turn, user("More")], "ok")).sent?.[1]).toEqual(signed("Write to <EMAIL_1>"));
  // The message that gave the address has been trimmed away, or comes only later.
  expect((await run([user("Hi"), turn, user("More")], "ok")).sent?.[1]).toEqual([answer]);
  expect((await run([user("Hi"), turn, user(ada)], "ok")).sent?.[1]).toEqual([answer]);
});

it("streams the same result with names and addresses on, and before the reply has ended", async () => {
  const reply = `Dear Maria Gonzalez, <EMAIL_1> lives at 12 Baker Street, London. Call +44 20 7946 0958 or ${bob}. ${"And so on. ".repeat(20)}`;
  for (const size of [1, 2, 3, 7, 50]) {
    const options: PiiOptions = { output: true, types: ["name", "address", "email", "phone"] };
    const { streamed, result, events } = await run([user(ada)], reply, options, size);
    expect(streamed).toBe(result.text);
    expect(streamed).toMatch(/^Dear \[NAME\], ada@lovelace.org lives at \[ADDRESS\].* Call \[PHONE\] or \[EMAIL\]/);
    const model = mock([reply], { chunkSize: size });
    let liveEvents = 0;
    const watched: Complete = async (request, call) => {
      const answer = await model(request, call);
      expect(liveEvents).toBeGreaterThan(events.length / 2);
      return answer;
    };
    await pii(options)(watched)({ messages: [user(ada)] }, { onEvent: () => void liveEvents++ });
  }
});
