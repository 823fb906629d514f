import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratchFolder } from "@llayer/test-preset";
import { afterAll, expect, it } from "vitest";
import { runOf } from "../../test/runs.js";
import { loadBaseline, saveBaseline } from "../file/index.js";
import { checkRegression } from "../index.js";

const sample = fileURLToPath(new URL("../../test/baseline-v1.json", import.meta.url));
const baseline = await loadBaseline(sample);
const folder = scratchFolder();
afterAll(folder.remove);

it.each([
  [[1, 0.5], 0, []],
  [[0.5, 1], 0, []],
  [[1, 0.5, 0], 0, []],
  [[1, 0.3], 0.1, []],
  [[1, 0.3], 0.09, ["dropped"]],
  [[1, new Error("down")], 0, ["dropped"]],
  [[1], 1, ["missing-case"]],
  [[1, "unscorable"], 1, ["missing-score"]],
])("checks the scores %j against a version 1 file, with a tolerance of %d", async (scores, tolerance, types) => {
  const { passed, problems } = checkRegression(await runOf(scores), baseline, { tolerance });
  expect(problems.map((problem) => problem.type)).toEqual(types);
  expect(passed).toBe(types.length === 0);
});

it("does not pass a run whose scorer was removed or whose case was edited", async () => {
  const run = await runOf([1, 1]);
  const [first, second] = run.results;
  const results = [
    { ...first, scores: {} },
    { ...second, case: { ...second.case, input: "Easier" } },
  ];
  expect(checkRegression({ ...run, results }, baseline).problems).toMatchObject([
    { type: "changed-case", cases: ["2"] },
    { type: "missing-score", scorer: "quality", cases: ["1"] },
  ]);
});

it("saves what it opens, and keeps the old file when a run had errors", async () => {
  const path = join(folder.path, "new", "baseline.json");
  await saveBaseline(path, await runOf([1, 0.5]));
  await expect(saveBaseline(path, await runOf([1, new Error("down")]))).rejects.toThrow('case "2" has one: down');
  expect(await loadBaseline(path)).toEqual(baseline);
  expect(readdirSync(join(folder.path, "new"))).toEqual(["baseline.json"]);
});

it("refuses a newer, damaged or missing file", async () => {
  const path = join(folder.path, "bad.json");
  await expect(loadBaseline(path)).rejects.toThrow("bad.json: there is no such file");
  writeFileSync(path, readFileSync(sample, "utf8").replace('"version": 1', '"version": 2'));
  await expect(loadBaseline(path)).rejects.toThrow("has version 2");
  writeFileSync(path, JSON.stringify({ ...baseline, cases: [] }));
  await expect(loadBaseline(path)).rejects.toThrow("has no cases");
});
