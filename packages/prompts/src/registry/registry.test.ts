import { completion, type Note } from "@llayer/core";
import { memoryFlagStore } from "@llayer/router";
import { expect, it, vi } from "vitest";
import { prompt, registry } from "../index.js";

const prompts = ["1", "2", "3"].map((version) => prompt({ name: "p", version, template: `v${version}` }));
const make = (options = {}) =>
  registry({ prompts, labels: { p: { production: "1" } }, name: "app", cacheMs: 0, ...options });
const versionIn = async (from, call?) => (await from.get("p", call)).version;

it("releases and rolls back for every registry on the store", async () => {
  const store = memoryFlagStore();
  const [admin, app] = [make({ store }), make({ store })];
  for (const version of ["2", "3", "3"]) await admin.release("p", version);
  expect((await app.run("p", async ({ messages }) => completion(`${messages[0].content}`), {})).text).toBe("v3");
  await admin.rollback("p");
  expect(await versionIn(app)).toBe("2");
  await admin.rollback("p");
  expect(await versionIn(app)).toBe("1");
  await expect(admin.rollback("p")).rejects.toThrow(/no earlier release/);
  await expect(admin.release("p", "9")).rejects.toThrow(/version "9"/);
  await expect(app.get({ name: "p", label: "beta" })).rejects.toThrow(/no "beta" release/);
});

it("splits users by weight, the same in each registry, and a ramp moves no one back", async () => {
  const users = Array.from({ length: 2000 }, (_, at) => ({ metadata: { user: `u${at}` } }));
  const split = (production) => {
    const made = make({ labels: { p: { production } } });
    return Promise.all(users.map((call) => versionIn(made, call)));
  };
  const [tenth, half] = [await split({ 1: 90, 2: 10, 3: 0 }), await split({ 1: 1, 2: 1 })];
  expect(await split({ 2: 1, 1: 9 })).toEqual(tenth);
  expect(Math.abs(tenth.filter((each) => each === "2").length - 200)).toBeLessThan(45);
  expect(tenth.filter((each, at) => each === "2" && half[at] !== "2")).toEqual([]);
});

it("reads the store once for many calls", async () => {
  const store = memoryFlagStore();
  const get = vi.spyOn(store, "get");
  const app = make({ store, cacheMs: 60_000 });
  await Promise.all([versionIn(app), versionIn(app)]);
  await versionIn(app);
  expect(get).toHaveBeenCalledTimes(1);
});

it("keeps the last known release while the store fails, without waiting for it", async () => {
  const store = memoryFlagStore();
  const app = make({ store });
  await app.release("p", "2");
  vi.spyOn(store, "get")
    .mockRejectedValueOnce(new Error("down"))
    .mockReturnValue(new Promise(() => {}));
  const notes: Note[] = [];
  expect([await versionIn(app, { onNote: (note) => notes.push(note) }), await versionIn(app)]).toEqual(["2", "2"]);
  expect(notes).toEqual([{ layer: "registry", type: "store-failed" }]);
});

it("skips a version that it lacks, and never overwrites a newer format", async () => {
  const store = memoryFlagStore();
  for (const version of ["2", "3"]) await make({ store }).release("p", version);
  expect(await versionIn(make({ store, prompts: prompts.slice(0, 2) }))).toBe("2");
  store.set("prompts:app", '["p","production"]', '{"v":2}');
  expect(await versionIn(make({ store }))).toBe("1");
  await expect(make({ store }).release("p", "2")).rejects.toThrow(/not in format 1/);
});
