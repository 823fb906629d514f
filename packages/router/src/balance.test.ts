import { type Call, type Complete, LlmError } from "@llayer/core";
import { checkLayer } from "@llayer/testing";
import { afterEach, expect, it, vi } from "vitest";
import { balance } from "./index.js";

let now = 0;
const useClock = () => vi.spyOn(performance, "now").mockImplementation(() => now);
afterEach(() => vi.restoreAllMocks());

const target = (name: string, fields = {}) => ({ name, complete: async (_: unknown) => name, ...fields });
const user = (index: number) => ({ metadata: { user: `user-${index}` } });
const count = (names: string[], name: string) => names.filter((each) => each === name).length;
async function run(complete: Complete<unknown, string>, calls: number, callOf?: (index: number) => Call) {
  const names = [];
  for (let index = 0; index < calls; index++) names.push(await complete({}, callOf?.(index)));
  return names;
}

it.each(["weight", "latency", "price"] as const)("obeys the laws by %s", (by) =>
  checkLayer(() => (next) => balance([{ complete: next, price: 1 }], { by }), {
    badOptions: {
      price: () => balance([target("a")], { by: "price" }),
      weight: () => balance([target("a", { weight: 0 })]),
    },
  }),
);

it("shares calls by weight, and spares a standby", async () => {
  let seed = 1;
  vi.spyOn(Math, "random").mockImplementation(() => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  });
  const names = await run(balance([target("a", { weight: 3 }), target("b"), target("c", { weight: 0 })]), 2_000);
  expect(count(names, "a") / 2_000).toBeCloseTo(0.75, 1);
  expect(names).not.toContain("c");
});

it("sticks by weight in any order, and moves only a lost target's users", async () => {
  const [a, b, c] = [target("a", { weight: 2 }), target("b"), target("c")];
  const names = await run(balance([a, b, c], { stickTo: "user" }), 2_000, user);
  expect(count(names, "a") / 2_000).toBeCloseTo(0.5, 1);
  expect(await run(balance([c, b, a], { stickTo: "user" }), 2_000, user)).toEqual(names);
  const after = await run(balance([a, b], { stickTo: "user" }), 2_000, user);
  expect(new Set(names.filter((name, index) => name !== after[index]))).toEqual(new Set(["c"]));
});

it("takes the cheapest, by number or function", async () => {
  const targets = [target("unknown"), target("a", { price: 2 }), target("b", { model: "small" })];
  const complete = balance(targets, { by: "price", price: ({ model }) => (model === "small" ? 1 : undefined) });
  expect(await run(complete, 3)).toEqual(["b", "b", "b"]);
});

it("avoids an open circuit for that model alone, and returns when its wait is over", async () => {
  useClock();
  const cheap = vi.fn(async (_: unknown) => "cheap");
  cheap.mockRejectedValueOnce(new LlmError("circuit-open", "Open.", { retryAfterMs: 5_000 }));
  const complete = balance([{ complete: cheap, price: 1 }, target("dear", { price: 2 })], { by: "price" });
  expect(await run(complete, 3)).toEqual(["dear", "dear", "dear"]);
  expect(await complete({ model: "other" })).toBe("cheap");
  now += 5_001;
  expect(await complete({})).toBe("cheap");
});

it("still tries a resting target when it is the only hope", async () => {
  const only = vi.fn(async (_: unknown) => "a").mockRejectedValueOnce(new LlmError("circuit-open", "Open."));
  const complete = balance([only]);
  await expect(complete({})).rejects.toMatchObject({ kind: "circuit-open" });
  expect(await complete({})).toBe("a");
});

it.each(["slow", "failing"])("prefers the first to give output, and returns to a once %s target", async (trouble) => {
  useClock();
  let isSick = true;
  const timed = (name: string, firstMs: () => number, restMs: number) => async (_: unknown, call?: Call) => {
    if (name === "a" && isSick && trouble === "failing") throw new LlmError("server", "Down.");
    now += firstMs();
    await call?.onEvent?.({ type: "text", text: name });
    now += restMs;
    return name;
  };
  const complete = balance([timed("a", () => (isSick ? 60_000 : 10), 9_000), timed("b", () => 100, 0)], {
    by: "latency",
  });
  const streamed = () => ({ onEvent() {} });
  expect(count(await run(complete, 100, streamed), "b")).toBeGreaterThanOrEqual(94);
  isSick = false;
  await run(complete, 20, streamed);
  expect(count(await run(complete, 100, streamed), "a")).toBe(95);
});
