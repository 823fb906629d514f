import { LlmError } from "@llayer/core";
import { fallback } from "@llayer/router";
import { structured } from "@llayer/structured";
import { mock } from "@llayer/testing";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { asTool, chain, map, mapReduce, refine, toolLoop, vote } from "./index.js";

const request = { messages: [{ role: "user", content: "Go." }] };
const paid = (fields) => ({ usage: { inputTokens: 10, outputTokens: 1 }, cost: 5, ...fields });
const calls = (name) => paid({ toolCalls: [{ name, arguments: { task: "Go." } }] });
const free = { usage: { inputTokens: 0, outputTokens: 0 }, cost: 0 };
const down = new LlmError("server", "Down.");
const loop = (options) =>
  toolLoop({ tools: { ping: { parameters: { type: "object" }, run: () => "pong" } }, ...options });
const ask = () => request;

beforeEach(() => void vi.spyOn(console, "warn").mockImplementation(() => {}));

describe.each([
  ["a loop whose provider fails", () => loop()(mock(calls("ping"), down))],
  ["a loop at its limit", () => loop({ maxSteps: 1 })(mock(calls("ping")))],
  ["a loop that fails with no error object", () => loop()(mock(calls("ping"), () => Promise.reject("gone")))],
  ["every target of a fallback", () => fallback([loop()(mock(calls("ping"), down)), mock(down)])],
  ["a vote with no winner", () => vote({ samples: 1 })(mock(paid({ text: "" })))],
  ["refine", () => refine()(mock(paid({ text: "Draft." }), down))],
  [
    "mapReduce",
    () => (_request, call) =>
      mapReduce({ map: ask, reduce: ask, split: () => ["a"] })(mock(paid({ text: "a" }), down))("a", call),
  ],
  ["structured", () => structured({ type: "object" }, { attempts: 1 })(mock(paid({ text: "No." })))],
  ["structured over a loop", () => structured({ type: "object" })(loop()(mock(paid({ text: "No." }), down)))],
  [
    "a chain",
    () =>
      chain()
        .step("a", (_, context) => context.ask(mock(paid({ text: "a" })), request))
        .check("no", () => false),
  ],
])("what %s spent before it failed", (_what, failing) => {
  it("is counted by a chain whose step catches the error", async () => {
    const run = chain().step("try", (_, context) => context.ask(failing(), request).catch(() => "gave up"));
    expect(await run(0)).toMatchObject({ value: "gave up", cost: 5, usage: { inputTokens: 10 } });
  });

  it("is counted once by a loop, through asTool or a tool of one's own", async () => {
    const own = { parameters: { type: "object" }, run: (_input, context) => failing()(request, context) };
    for (const helper of [asTool(failing(), { description: "Helps." }), own]) {
      const model = mock({ ...calls("helper"), ...free }, { text: "Sorry.", ...free });
      expect((await toolLoop({ tools: { helper } })(model)(request)).cost).toBe(5);
    }
  });

  it("is in map's progress", async () => {
    const onProgress = vi.fn();
    await map([request], failing(), { onProgress });
    expect(onProgress).toHaveBeenCalledWith(expect.objectContaining({ failed: 1, cost: 5 }));
  });
});

it("counts once a failed loop whose partial is returned in its place", async () => {
  const limited = loop({ maxSteps: 1 })(mock(calls("ping")));
  const lenient = (asked, call) => limited(asked, call).catch(({ partial }) => partial);
  expect((await chain().step("try", (_, context) => context.ask(lenient, request))(0)).cost).toBe(5);
});

it("counts a failed target although the next one answers, and two loops that fail with one error", async () => {
  const failing = () => loop()(mock(calls("ping"), down));
  const rescued = fallback([failing(), mock(paid({ text: "Hi." }))]);
  const run = chain().step("all", (_, context) =>
    Promise.allSettled([rescued, failing(), failing()].map((each) => context.ask(each, request))),
  );
  expect((await run(0)).cost).toBe(20);
});
