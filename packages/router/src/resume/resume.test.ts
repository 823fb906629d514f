import { type Complete, completion, compose, LlmError, type StreamEvent } from "@llayer/core";
import { retry } from "@llayer/retry";
import { checkLayer } from "@llayer/testing";
import { describe, expect, it, vi } from "vitest";
import { canned, fallback, resume } from "../index.js";

const request = { model: "m", messages: [{ role: "user", content: "Tell me" }] } as const;
const usage = { inputTokens: 10, outputTokens: 5 };
const lost = () => new LlmError("network", "Cut off.", { partial: completion("") });

/** Streams a text in pieces, and then ends or throws. */
const streaming =
  (text: string, { error = undefined, size = 3, before = [] as StreamEvent[] } = {}): Complete =>
  async (_request, call) => {
    for (const event of before) await call.onEvent(event);
    for (let at = 0; at < text.length; at += size)
      await call.onEvent({ type: "text", text: text.slice(at, at + size) });
    if (error) throw error;
    return completion(text, { usage });
  };
const breaking = (text: string) => streaming(text, { error: lost() });
const inTurn = (...replies: Complete[]) => vi.fn<Complete>((asked, call) => replies.shift()(asked, call));

async function read(complete: Complete, asked = request, more = {}) {
  const [events, notes] = [[], []];
  const call = { onEvent: (event) => void events.push(event), onNote: (note) => notes.push(note), ...more };
  const result = await complete(asked, call).catch((error) => error);
  const shown = events
    .map((event) => (event.type === "text" ? event.text : event.type === "reset" ? "|" : ""))
    .join("");
  return { result, shown, events, notes };
}

it("obeys the laws", () => checkLayer(() => resume(), { badOptions: { attempts: () => resume({ attempts: 0 }) } }));

describe.each([
  "Hello, Anna. Write to <EMAIL_1> or <EMAIL_11> about the 1,000 bananas in Mississippi.\n\nThis is all, I guess. 🌊🌊",
  "Steps:\n\n- one\n  - nested  item\n\n```js\nif (a) {\n    go(1, 11);\n}\n```\n\n| a | b |\n| --- | --- |\n| 10 | 22 |",
  "東京は日本の首都です。人々はいろいろな場所から来ます。ここで終わりです。",
])("%j, cut at every position", (text) => {
  const lastWords = (shown: string, count: number) => new RegExp(`(\\S+\\s*){1,${count}}$`).exec(shown)?.[0] ?? "";
  const askedFor = ({ messages }) => messages.at(-1).content.replace(/^.*\n/, "");
  it.each([
    ["goes on", () => ""],
    ["does as it is asked", (_shown, asked) => askedFor(asked)],
    ["does so after an ellipsis", (_shown, asked) => `... ${askedFor(asked)}`],
    ["repeats its last words", (shown) => lastWords(shown, 5)],
    ["starts again", (shown) => shown],
  ])("is read once and whole where the model %s", async (_habit, repeated) => {
    const wrong = [];
    for (let cut = 1; cut <= text.length; cut++) {
      const shown = text.slice(0, cut);
      const rest: Complete = (asked, call) =>
        streaming(repeated(shown, asked) + text.slice(cut), { size: 1 + (cut % 7) })(asked, call);
      const got = await read(resume()(inTurn(breaking(shown), rest)));
      if (got.shown !== text || got.result.text !== text) wrong.push(got.shown);
    }
    expect(wrong).toEqual([]);
  });
});

it("asks in a user's turn, within the limit that is left, and adds up both attempts", async () => {
  const shown = `${"word by word, ".repeat(20)}and then some mo`;
  const first: Complete = async (asked, call) => {
    call.onNote({ layer: "cost", type: "cost", usage: { inputTokens: 7, outputTokens: 70 }, usd: 1 });
    return breaking(shown)(asked, call);
  };
  const next = inTurn(first, async () => completion("more.", { usage, cost: 2 }));
  const { result, notes, events } = await read(resume()(next), { ...request, maxTokens: 200 });
  const { messages, maxTokens } = next.mock.calls[1][0];
  expect(messages).toMatchObject([request.messages[0], { role: "assistant", content: shown }, { role: "user" }]);
  expect(maxTokens).toBeLessThan(150);
  expect(result).toMatchObject({ text: `${shown}re.`, usage: { inputTokens: 17, outputTokens: 75 }, cost: 3 });
  expect(events.findLast(({ type }) => type === "usage").usage).toEqual(result.usage);
  expect(notes.at(-1)).toEqual({ layer: "resume", type: "resumed", attempt: 2, kind: "network", characters: 296 });
});

it("gives up after its attempts, with all the text in the error", async () => {
  const next = inTurn(breaking("One "), breaking("two "), breaking("three "), streaming("four"));
  const { result, shown, notes } = await read(resume()(next));
  expect([result.kind, result.partial.text, shown]).toEqual(["network", "One two three ", "One two three "]);
  expect(notes.at(-1)).toMatchObject({ type: "gave-up", reason: "attempts" });
});

it("lets a spare finish where the same target breaks twice", async () => {
  const first = vi.fn(breaking("Once upon a"));
  const { shown } = await read(resume()(fallback([first, streaming(" time.")])));
  expect([shown, first.mock.calls.length]).toEqual(["Once upon a time.", 2]);
});

it("joins neither a canned answer nor one that starts again in other words", async () => {
  const start = "The capital of Norway is the city of ";
  const error = lost();
  const down: Complete = () => Promise.reject(lost());
  const other = streaming("The capital of Norway is the city called Oslo.");
  for (const beneath of [
    fallback([inTurn(streaming(start, { error }), down, down), canned("We are down.")]),
    inTurn(streaming(start, { error }), other, other),
  ]) {
    const { result, shown } = await read(resume()(beneath));
    expect(shown).toBe(start);
    expect(result).toBe(error);
  }
});

const inCall: StreamEvent[] = [{ type: "tool-call-delta", id: "a", name: "f", arguments: '{"x' }];
it.each([
  ["inside a tool call", request, lost(), inCall],
  ["under a schema", { ...request, responseFormat: { type: "json" } }, lost(), []],
  ["with a forced tool", { ...request, toolChoice: "required" }, lost(), []],
  ["after a filter", request, new LlmError("content-filter", "No."), []],
])("lets the error through %s", async (_where, asked, error, before) => {
  const next = vi.fn(streaming("Some", { error, before }));
  expect((await read(resume()(next), asked)).result).toBe(error);
  expect(next).toHaveBeenCalledOnce();
});

it("goes on rather than start a restartable call over, except where it cannot", async () => {
  const over = (...replies) =>
    read(compose(resume(), retry({ baseMs: 0 }))(inTurn(...replies)), request, { restartable: true });
  expect((await over(breaking("Hel"), streaming("lo"))).shown).toBe("Hello");
  expect((await over(streaming("Hel", { error: lost(), before: inCall }), streaming("Hello"))).shown).toBe("Hel|Hello");
});

it("asks afresh where only reasoning had been sent, and shows no second lot", async () => {
  const before: StreamEvent[] = [{ type: "reasoning", text: "Hm" }];
  const next = inTurn(streaming("", { error: lost(), before }), streaming("Yes", { before }));
  const { events, result } = await read(resume()(next));
  expect(next.mock.calls[1][0]).toEqual(request);
  expect([events, result.parts]).toEqual([[...before, { type: "text", text: "Yes" }], events]);
});
