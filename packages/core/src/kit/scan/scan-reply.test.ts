import fc from "fast-check";
import { expect, it } from "vitest";
import type { Complete } from "../../call.js";
import type { StreamEvent } from "../../chat.js";
import { completion } from "../../completion.js";
import { LlmError } from "../../errors/llm-error.js";
import { rewriteJsonText, type ScanRule, scanReply, scanText } from "../index.js";

const digits: ScanRule = {
  find: (text, from) =>
    [...text.slice(from).matchAll(/\d{3,}/g)].map((m) => ({
      start: from + m.index,
      end: from + m.index + m[0].length,
    })),
  undecided(text, from) {
    let at = text.length;
    while (at > from && text.charCodeAt(at - 1) >= 48 && text.charCodeAt(at - 1) <= 57) at--;
    return at;
  },
  replace: (matched) => `#${matched.length}`,
};
const afterA: ScanRule = {
  context: 1,
  find: (text, from) =>
    [...text.matchAll(/(?<=a)#/g)].filter((m) => m.index >= from).map((m) => ({ start: m.index, end: m.index + 1 })),
  undecided: (text) => text.length,
  replace: () => "",
};
const request = { messages: [] };
const text = (piece: string): StreamEvent => ({ type: "text", text: piece });
const joined = (events: StreamEvent[], type = "text") =>
  events.map((event) => (event.type === type && "text" in event ? event.text : "")).join("");
const source =
  (events: StreamEvent[], waits = true): Complete =>
  async (_request, call) => {
    for (const event of events) {
      const pending = call?.onEvent?.(event);
      if (waits && pending) await pending;
    }
    return completion(joined(events));
  };
async function scanned(next: Complete, rules = [digits]) {
  const events: StreamEvent[] = [];
  const result = await scanReply(
    next,
    request,
    { onEvent: (event) => void events.push(event) },
    { rules: () => rules },
  );
  return { events, result };
}

it("gives the same text however it is split, and keeps other events in order", async () => {
  const piece = fc.string({ unit: fc.constantFrom("1", "23", "a", " ", "#", "\ud83d", "\ude00"), maxLength: 4 });
  const property = fc.asyncProperty(fc.array(fc.option(piece, { freq: 4 }), { maxLength: 30 }), async (pieces) => {
    const sent = pieces.map((piece, at): StreamEvent => {
      return piece === null ? { type: "usage", usage: { inputTokens: at, outputTokens: 0 } } : text(piece);
    });
    const { events, result } = await scanned(source(sent), [digits, afterA]);
    const expected = joined(sent)
      .replace(/\d{3,}/g, (run) => `#${run.length}`)
      .replaceAll("a#", "a");
    expect([joined(events), result.text, scanText([digits, afterA], joined(sent))]).toEqual(Array(3).fill(expected));
    expect(events.filter(({ type }) => type === "usage")).toEqual(sent.filter(({ type }) => type === "usage"));
  });
  await fc.assert(property, { seed: 5, numRuns: 500 });
});

it("keeps events behind held text, drops it on reset and releases it on step", async () => {
  const tool = { type: "tool-call", id: "1", name: "f", arguments: '{"n":1234}' } as const;
  const { events } = await scanned(
    source([text("12"), { type: "reset" }, text("3"), tool, { type: "step" }, text("45")]),
  );
  expect(events).toEqual([
    { type: "reset" },
    text("3"),
    { ...tool, arguments: '{"n":"#4"}' },
    { type: "step" },
    text("45"),
  ]);
});

it.each([true, false])("sends one event at a time to a slow listener (source waits: %s)", async (waits) => {
  const log: string[] = [];
  const onEvent = async (event: StreamEvent) => {
    log.push("(");
    await new Promise(setImmediate);
    log.push(joined([event]), ")");
  };
  await scanReply(source(["a123 ", "b", "9"].map(text), waits), request, { onEvent }, { rules: () => [digits] });
  expect(log.join("")).toBe("(a)(#3)( )(b)(9)");
});

it("fails with the listener's error even if the source swallows it", async () => {
  const error = new Error("gone");
  const careless: Complete = async (_request, call) => {
    await Promise.resolve(call?.onEvent?.(text("a"))).catch(() => {});
    return completion("a");
  };
  await expect(
    scanReply(careless, request, { onEvent: () => Promise.reject(error) }, { rules: () => [] }),
  ).rejects.toBe(error);
});

it("leaves no unscanned text in an error, or in the errors inside it", async () => {
  const inner = new LlmError("network", "cut", { partial: completion("a 1234") });
  const outer = new LlmError("network", "all failed", { partial: completion("a 1234"), errors: [inner] });
  const cut: Complete = async (_request, call) => {
    await call?.onEvent?.(text("a 1234"));
    throw outer;
  };
  await expect(scanned(cut)).rejects.toBe(outer);
  expect([outer.partial?.text, inner.partial?.text]).toEqual(["a ", ""]);
});

it("reads a 10 MB undecided tail a bounded number of times", async () => {
  let read = 0;
  const counting: ScanRule = {
    ...digits,
    find: (all, from) => [{ start: from, end: all.length }],
    undecided(all, from) {
      read += all.length - from;
      return from;
    },
  };
  const { events } = await scanned(source(Array(100_000).fill(text("7".repeat(100)))), [counting]);
  expect(events).toEqual([text("#10000000")]);
  expect(read).toBeLessThan(6 * 10_000_000);
});

it("keeps any JSON valid, and unchanged where nothing is rewritten", () => {
  const property = fc.property(fc.json(), (json) => {
    expect(rewriteJsonText(json, (value) => value)).toBe(json);
    expect(() => JSON.parse(rewriteJsonText(json, (value) => `${value}"\n\\`))).not.toThrow();
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});
