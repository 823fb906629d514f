import { afterEach, expect, it, vi } from "vitest";
import {
  completion,
  compose,
  decorate,
  defaults,
  defineLayer,
  estimateTokens,
  explain,
  fromText,
  toText,
  wrap,
} from "./index.js";
import { defineProvider, defineRouter } from "./kit/index.js";

const named = (...names) => compose(...names.map((name) => defineLayer(name, (next) => next)));
const user = (content) => ({ messages: [{ role: "user", content }] });
afterEach(() => vi.restoreAllMocks());

it("lists the outermost layer first", async () => {
  const add = (mark) => (next) => (request) => next(request + mark);
  expect(await compose(add("a"), compose(add("b"), add("c")))(async (text) => text)("")).toBe("abc");
  expect(() => compose(add("a"), undefined)).toThrow(/argument 2/);
});

it("explains the recommended order, with no warning", () => {
  const provider = defineProvider("acme", async () => completion(""));
  const target = named("retry", "circuitBreaker", "fitContext", "rateLimit", "budget", "timeout")(provider);
  const top = [
    "structured",
    "logging",
    "tracing",
    "metrics",
    "audit",
    "killSwitch",
    "rateLimit",
    "guardrails",
    "pii",
    "cache",
  ];
  const complete = named(...top)(defineRouter("fallback", [target], (request) => target(request)));
  expect(explain(complete)).toMatchObject({
    layers: [...top, "fallback"],
    targets: [{ provider: "acme" }],
    warnings: [],
  });
  expect(explain(provider).layers).toEqual([]);
});

it("prints a harmful order once, with its reason", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  for (const _ of [1, 2]) named("cache", "pii")(async () => "");
  expect(warn.mock.calls).toEqual([[expect.stringContaining("the cache holds personal data")]]);
});

it("makes the argument list the request, and keeps `this`", async () => {
  const seen = [];
  const spy = (next) => (request) => seen.push(request) && next(request);
  expect(await wrap(spy, async (a, b) => a + b)(1, 2)).toBe(3);
  const add = decorate(spy)(
    async function (amount) {
      return this.base + amount;
    },
    { kind: "method" },
  );
  expect([await { base: 10, add }.add(1), await { base: 20, add }.add(2)]).toEqual([11, 22]);
  expect(seen).toEqual([[1, 2], [1], [2]]);
});

it("fills in only what a request leaves out", async () => {
  const echo = defaults({ model: "m", temperature: 1, providerOptions: { acme: { a: 1, b: 1 } } })(
    async (request) => request,
  );
  const request = Object.freeze({ messages: [], temperature: 0, providerOptions: { acme: { b: 2 } } });
  expect(await echo(request)).toEqual({
    messages: [],
    model: "m",
    temperature: 0,
    providerOptions: { acme: { a: 1, b: 2 } },
  });
  expect(() => defaults({ maxTokens: 0 })).toThrow(/"maxTokens" must be a whole number/);
});

it("adapts text functions both ways, and refuses what text cannot carry", async () => {
  const complete = fromText((prompt) => prompt);
  expect(await toText(complete)("hi")).toBe("hi");
  const messages = [
    { role: "system", content: "a" },
    { role: "user", content: "b" },
  ];
  expect((await complete({ messages })).text).toBe("system: a\n\nuser: b");
  await expect(complete(user([{ type: "image", url: "data:," }]))).rejects.toMatchObject({ kind: "bad-request" });
});

it("estimates tokens by script, and media by kind rather than length", () => {
  expect(["", "abcdefgh", "日本語"].map(estimateTokens)).toEqual([0, 2, 3]);
  expect(estimateTokens(user([{ type: "image", url: "x".repeat(100_000) }])) - estimateTokens(user(""))).toBe(1_600);
});
