import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith } from "./folder-with.js";
import { runCli } from "./run-cli.js";

const csv = "input,expected\nsky,sky\n";

it.each([
  "eval cases.csv --report cases.csv",
  "eval cases.csv --save-baseline cases.csv",
  "bench cases.csv --model simulator/a --model simulator/b --report cases.csv",
  "eval cases.csv --cassette cases.csv --record",
  "load --report cases.csv",
])("%s leaves the cases alone", async (line) => {
  const cwd = folderWith({ "cases.csv": csv });
  const { code, stderr } = await runCli(line.split(" "), {}, { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining("left alone")]);
  expect(readFileSync(join(cwd, "cases.csv"), "utf8")).toBe(csv);
});

it("replaces its own report, baseline and cassette", async () => {
  const cwd = folderWith({ "cases.csv": csv });
  const run = () =>
    runCli("eval cases.csv --report r.html --save-baseline b.json --cassette c.json --record".split(" "), {}, { cwd });
  expect([(await run()).code, (await run()).code]).toEqual([0, 0]);
});

it.each(["batch old.csv --out o.jsonl", "eval old.csv", "eval cases.csv --prompt old.prompt"])(
  "%s points to --encoding",
  async (line) => {
    const legacy = (text) => Buffer.from(text, "latin1");
    const cwd = folderWith({ "cases.csv": csv, "old.csv": legacy("input\ncafé\n"), "old.prompt": legacy("café\n") });
    const { code, stderr } = await runCli(line.split(" "), {}, { cwd });
    expect([code, stderr]).toEqual([1, expect.stringContaining("--encoding windows-1252")]);
  },
);

it("reads a schema in a Markdown fence, and names the line of a fault", async () => {
  const cwd = folderWith({ good: '```json\n{"type":"object"}\n```\n', bad: '{\n"type":"object",\n}' });
  expect((await runCli(["ask", "Hi", "--schema", "good"], {}, { cwd })).code).toBe(0);
  expect((await runCli(["ask", "Hi", "--schema", "bad"], {}, { cwd })).stderr).toContain("line 3 is not valid JSON");
});
