import type { Note } from "@llayer/core";
import { memoryFlagStore } from "@llayer/router";
import { expect, it } from "vitest";
import { prompt, registry } from "../index.js";

const versions = (list) => [...list].map((version) => prompt({ name: "p", version, template: `v${version}` }));
const make = (store, list = "0123", production: unknown = "1") =>
  registry({ prompts: versions(list), labels: { p: { production } }, store, name: "app", cacheMs: 0 });
const current = async (app) => (await app.history("p"))[0].release;
const users = Array.from({ length: 200 }, (_, at) => at);
const versionsGiven = (app, ids: unknown[] = users) =>
  Promise.all(ids.map(async (user) => (await app.get("p", { metadata: { user } })).version));
const [tenth, half] = [
  { 1: 90, 2: 10 },
  { 1: 50, 2: 50 },
];

it.each([
  ["a whole ramp", ["1", tenth, half, "2"], "1"],
  ["a ramp that ends in weights", ["1", tenth, half, { 1: 0, 2: 100 }], "1"],
  ["half a ramp", ["0", "1", tenth, half], "1"],
  ["a ramp that backed off", ["1", tenth, "2", half], "1"],
  ["a ramp that began in the code", [tenth, half, "2"], "1"],
  ["a ramp of 99 steps", ["0", "1", ...users.slice(1, 100).map((at) => ({ 1: 100 - at, 2: at })), "2"], "1"],
  ["a third variant", ["1", half, { 1: 45, 2: 45, 3: 10 }, { 1: 1, 2: 1, 3: 1 }], half],
  ["the end of a test", ["0", "1", half, "1"], half],
  ["new weights for an even test", [half, { 1: 60, 2: 40 }], half],
  ["a return to an old version", ["0", "1", "2", "1"], "2"],
])("one rollback undoes %s", async (_, [first, ...later], expected) => {
  const app = make(memoryFlagStore(), "0123", first);
  for (const release of later) await app.release("p", release);
  await app.rollback("p");
  expect(await current(app)).toEqual(expected);
});

it("lists a label's history, and goes back to any step or version without returning to what it left", async () => {
  const store = memoryFlagStore();
  const [admin, app] = [make(store), make(store)];
  for (const release of [tenth, half, { 1: 1, 2: 1 }, "2"]) await admin.release("p", release);
  await admin.rollback("p", { to: (await app.history("p"))[2].release });
  const at = expect.stringMatching(/^\d{4}-.*Z$/);
  expect(await app.history("p")).toEqual([
    { release: tenth, action: "rollback", at },
    ...["2", half, tenth].map((release) => ({ release, action: "release", at })),
    { release: "1", action: "release" },
  ]);
  await admin.rollback("p", { to: "0" });
  expect(new Set(await versionsGiven(app))).toEqual(new Set("0"));
  await admin.rollback("p");
  expect(await current(app)).toBe("1");
  await expect(admin.rollback("p", { to: "9" })).rejects.toThrow(/no "p" version "9"/);
  await expect(admin.rollback("p", { version: "1" })).rejects.toThrow(/no option "version"/);
});

it("refuses a rollback to a version that is no longer deployed, which would change nothing", async () => {
  const store = memoryFlagStore();
  await make(store).release("p", "2");
  await expect(make(store, "2", "2").rollback("p")).rejects.toThrow(/no earlier release whose version still exists/);
});

it("loses no release that races another, and takes two racing rollbacks for one", async () => {
  const store = memoryFlagStore();
  await Promise.all(["2", "3", "0"].map((version) => make(store).release("p", version)));
  const before = (await make(store).history("p")).map(({ release }) => release);
  expect([...before].sort()).toEqual(["0", "1", "2", "3"]);
  await Promise.all([make(store).rollback("p"), make(store).rollback("p")]);
  expect(await current(make(store))).toBe(before[1]);
});

it.each([
  [{ 2: 0, 3: 100 }, []],
  [{ 2: 10, 3: 90 }, ["release-skipped"]],
])("keeps everyone on %j after a deploy without version 2", async (release, expected) => {
  const store = memoryFlagStore();
  await make(store).release("p", release);
  const app = make(store, "13");
  const notes: Note[] = [];
  for (const user of users) {
    expect((await app.get("p", { metadata: { user }, onNote: (note) => notes.push(note) })).version).toBe("3");
  }
  expect([...new Set(notes.map(({ type }) => type))]).toEqual(expected);
});

it("gives a user one variant whatever the type of their id, and none to all who have no id", async () => {
  const app = make(undefined, "12", half);
  const byText = await versionsGiven(app, users.map(String));
  expect(await versionsGiven(app)).toEqual(byText);
  expect(await versionsGiven(app, users.map(BigInt))).toEqual(byText);
  expect(new Set(await versionsGiven(app, Array(200).fill(null))).size).toBe(2);
});
