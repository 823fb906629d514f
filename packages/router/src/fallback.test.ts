import { inspect } from "node:util";
import { type Complete, completion, explain, LlmError } from "@llayer/core";
import { anthropic } from "@llayer/providers-anthropic";
import { retry } from "@llayer/retry";
import { checkLayer } from "@llayer/testing";
import { expect, it, vi } from "vitest";
import { canned, fallback } from "./index.js";

const request = { model: "asked", messages: [{ role: "user", content: "Hi" }] } as const;
const down = (kind: LlmError["kind"] = "server", details = {}) => new LlmError(kind, "Down.", details);
const failing = (error: unknown = down()) => vi.fn<Complete>(() => Promise.reject(error));
const answering = () => vi.fn<Complete>(canned("Hello").bind(null));
const failure = (work: Promise<unknown>) =>
  work.then(
    () => expect.unreachable(),
    (error) => error,
  );
const cut: Complete = async (_, call) => {
  await call?.onEvent?.({ type: "text", text: "Hel" });
  throw down("network");
};

it("obeys the laws", () =>
  checkLayer(() => (next) => fallback([next]), {
    badOptions: {
      targets: () => fallback([]),
      weight: () => fallback([{ complete: cut, weight: -1 }]),
      name: () =>
        fallback([
          { complete: cut, name: "a" },
          { complete: cut, name: "a" },
        ]),
    },
  }));

it("obeys the laws after a failure", () =>
  checkLayer(
    () => (next) =>
      fallback([() => Promise.reject(down()), next], { shouldFallBack: (_, { target }) => target === "target 1" }),
  ));

it.each([
  "rate-limit",
  "server",
  "network",
  "timeout",
  "quota",
  "auth",
  "not-found",
  "context-length",
  "throttled",
  "budget",
  "circuit-open",
  "disabled",
  "invalid-output",
  "unknown",
] as const)("moves on after %s, with the next target's model", async (kind) => {
  const [second, onNote] = [answering(), vi.fn()];
  await fallback([
    { model: "a", complete: failing(down(kind)) },
    { model: "b", complete: second },
  ])(request, { onNote });
  expect(second.mock.calls[0]?.[0]).toEqual({ ...request, model: "b" });
  expect(onNote.mock.calls).toEqual([[{ layer: "fallback", type: "fallback", from: "a", to: "b", kind }]]);
});

it.each(["bad-request", "content-filter", "blocked"] as const)("stops at %s", async (kind) => {
  const [error, second] = [down(kind), answering()];
  await expect(fallback([failing(error), second])(request)).rejects.toBe(error);
  expect(second).not.toHaveBeenCalled();
});

it("surfaces an error that follows text", async () => {
  const onEvent = vi.fn();
  await expect(fallback([cut, answering()])(request, { onEvent })).rejects.toMatchObject({ kind: "network" });
  expect(onEvent.mock.calls).toEqual([[{ type: "text", text: "Hel" }]]);
});

it("starts over on a restartable call, and marks a canned answer", async () => {
  const onEvent = vi.fn();
  const result = await fallback([cut, canned(async () => completion("Hello"))])(request, {
    onEvent,
    restartable: true,
  });
  expect(result).toMatchObject({ text: "Hello", degraded: true });
  expect(onEvent.mock.calls.map(([event]) => event.text ?? event.type)).toEqual(["Hel", "reset", "Hello"]);
});

it("drops the opening events of a target that fails before content", async () => {
  const onEvent = vi.fn();
  const opens: Complete = async (_, call) => {
    await call?.onEvent?.({ type: "usage", usage: { inputTokens: 99, outputTokens: 0 } });
    throw down();
  };
  await fallback([opens, canned(() => completion("Hello"))])(request, { onEvent });
  expect(onEvent.mock.calls).toEqual([[{ type: "text", text: "Hello" }]]);
});

it("takes malformed tool arguments in the history for the caller's error", async () => {
  const [fetch, second] = [vi.fn(), answering()];
  const content = [{ type: "tool-call", id: "c1", name: "f", arguments: "{oops" }] as const;
  const messages = [
    ...request.messages,
    { role: "assistant", content },
    { role: "tool", toolCallId: "c1", content: "1" },
  ] as const;
  const error = await failure(fallback([anthropic({ apiKey: "made-up", fetch }), second])({ model: "m", messages }));
  expect([error.kind, fetch.mock.calls.length, second.mock.calls.length]).toEqual(["bad-request", 0, 0]);
});

it.each([false, true])("visits each target once in a cycle (messages rewritten: %s)", async (rewrites) => {
  const errors = [down(), down("timeout")];
  const [a, b] = [failing(errors[0]), failing(errors[1])];
  const via =
    (get: () => Complete): Complete =>
    (sent, call) =>
      get()(rewrites ? structuredClone(sent) : sent, call);
  const first: Complete = fallback([{ model: "a", complete: a }, via(() => second)]);
  const second: Complete = fallback([{ model: "b", complete: b }, via(() => first)]);
  const error = await failure(first(request));
  expect([error.kind, error.errors]).toEqual(["timeout", errors]);
  expect([a.mock.calls.length, b.mock.calls.length]).toEqual([1, 1]);
});

it("visits a target shared by nested routers once, but lets a retry return", async () => {
  const [a, b] = [failing(), failing()];
  await failure(fallback([fallback([a, b]), fallback([b, a])])(request));
  expect([a.mock.calls.length, b.mock.calls.length]).toEqual([1, 1]);
  await failure(fallback([failing(), retry({ baseMs: 0 })(fallback([a, b]))])(request));
  expect([a.mock.calls.length, b.mock.calls.length]).toEqual([4, 4]);
});

it("keeps a lone failure's identity, and never prints a foreign one among several", async () => {
  const foreign = new Error("sk-secret");
  await expect(fallback([failing(foreign)])(request)).rejects.toBe(foreign);
  const error = await failure(fallback([failing(), failing(foreign)])(request));
  expect([error.kind, error.cause, error.errors[1]]).toEqual(["unknown", undefined, foreign]);
  expect(inspect(error)).not.toContain("sk-secret");
});

it.each([
  [down("rate-limit", { retryAfterMs: 9_000 }), 2_000],
  [down("auth"), 2_000],
  [down("server"), undefined],
])("says when another try could succeed (%#)", async (last, expected) => {
  const error = await failure(
    fallback([failing(down("circuit-open", { retryAfterMs: 2_000 })), failing(last)])(request),
  );
  expect(error.retryAfterMs).toBe(expected);
});

it("shows its targets to explain", () => {
  const { targets } = explain(fallback([{ model: "a", complete: retry()(canned("x")) }]));
  expect(targets).toMatchObject([{ layers: ["retry"], provider: "canned" }]);
});
