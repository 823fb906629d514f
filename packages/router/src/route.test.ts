import { checkLayer } from "@llayer/testing";
import { expect, it, vi } from "vitest";
import { route } from "./index.js";

const says = (name: string) => async (_: string) => name;
const routes = { small: says("small"), medium: says("medium"), default: says("default") };

it("obeys the laws", () =>
  checkLayer(() => (next) => route({ default: next }, { by: async () => undefined }), {
    badOptions: {
      routes: () => route({}),
      upToTokens: () => route(routes, { by: "size", upToTokens: { typo: 1 } }),
      estimate: () => route(routes, { estimate: () => 1 }),
    },
  }));

it("routes by task, and tells only the notes", async () => {
  const [small, onNote] = [vi.fn(says("small")), vi.fn()];
  const call = { metadata: { task: "small" }, onNote };
  await route({ ...routes, small })("Hi", call);
  expect(small.mock.calls).toEqual([["Hi", call]]);
  expect(onNote.mock.calls).toEqual([[{ layer: "route", type: "chosen", target: "small", by: "task", matched: true }]]);
});

it("routes by another key, a function or size", async () => {
  expect(await route(routes, { by: "plan" })("", { metadata: { plan: "medium" } })).toBe("medium");
  expect(await route(routes, { by: async (prompt) => prompt })("small")).toBe("small");
  const bySize = route(routes, { by: "size", upToTokens: { medium: 100, small: 10 } });
  const chosen = await Promise.all([1, 50, 500].map((words) => bySize("word ".repeat(words))));
  expect(chosen).toEqual(["small", "medium", "default"]);
});

it.each(["__proto__", "constructor", "toString"])("takes %s for a name like any other", async (task) => {
  expect(await route(routes)("", { metadata: { task } })).toBe("default");
  expect(await route({ ...routes, [task]: says("own") })("", { metadata: { task } })).toBe("own");
});

it("refuses a call with no route, without quoting it", async () => {
  const refusal = route({ small: routes.small }, { by: (prompt) => prompt })("private");
  await expect(refusal).rejects.toMatchObject({ kind: "bad-request", message: expect.not.stringContaining("private") });
});

it("stops waiting for a decision on abort", async () => {
  const controller = new AbortController();
  const result = route(routes, { by: () => new Promise(() => {}) })("", { signal: controller.signal });
  controller.abort("gone");
  await expect(result).rejects.toBe("gone");
});
