import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse as parseTable } from "csv-parse/sync";
import { expect, it } from "vitest";
import { parse as parseYaml } from "yaml";
import { folderWith } from "./folder-with.js";
import { provider } from "./provider.js";
import { runCli } from "./run-cli.js";

const replies = ['=HYPERLINK("x")', 'a, "b"\n- id: c', "-1", "no"];
const items = replies.map((input) => JSON.stringify({ input, text: "@own" })).join("\n");
const echo = { reply: ({ prompt }) => prompt };

function workspace(files) {
  const cwd = folderWith(files);
  return {
    cwd,
    run: (line, env = {}) => runCli(line.split(" "), env, { cwd }),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
  };
}

it.each([
  ["csv", (text) => parseTable(text, { bom: true, columns: true }), `'${replies[0]}`],
  ["tsv", (text) => parseTable(text, { bom: true, columns: true, delimiter: "\t" }), `'${replies[0]}`],
  ["json", JSON.parse, replies[0]],
  ["yaml", (text) => parseYaml(text, { version: "1.1" }), replies[0]],
])("writes a .%s, replaces it, and keeps it from the simulator", async (extension, parse, first) => {
  const { env } = await provider(echo);
  const { run, read } = workspace({ "a.jsonl": items });
  const line = `batch a.jsonl --out o.${extension}`;
  expect([(await run(line, env)).code, (await run(line, env)).code]).toEqual([0, 0]);
  const saved = read(`o.${extension}`);
  expect(parse(saved).map(({ text }) => text)).toEqual([first, ...replies.slice(1)]);
  expect(await run(line)).toMatchObject({ code: 2, stderr: expect.stringContaining("holds answers from made-up") });
  expect(read(`o.${extension}`)).toBe(saved);
});

it("keeps a column named like one of its own, and a table that someone has added to", async () => {
  const { cwd, run, read } = workspace({ "a.jsonl": items });
  await run("batch a.jsonl --out o.csv");
  expect(parseTable(read("o.csv"), { bom: true, columns: true })[0]["input.text"]).toBe("'@own");
  writeFileSync(join(cwd, "o.csv"), read("o.csv").replaceAll("\r\n", ",notes\r\n"));
  expect((await run("batch a.jsonl --out o.csv")).code).toBe(2);
});

it("replaces a .csv that holds its results as JSON Lines, and writes no workbook", async () => {
  const old = '{"id":"1","ok":true,"model":"simulator","source":"a.jsonl","format":"llayer-batch/1"}\n';
  const { run, read } = workspace({ "a.jsonl": items, "o.csv": old });
  await run("batch a.jsonl --out o.csv");
  expect(read("o.csv")).toMatch(/^\ufeffid,input,/);
  expect(await run("batch a.jsonl --out o.xlsx")).toMatchObject({ code: 2, stderr: expect.stringContaining(".csv") });
});

it.each(["batch a.txt --out o", "eval a.txt --scorer pattern=."])("%s stops at a wrong key", async (line) => {
  const { server, env } = await provider({ faults: () => ({ type: "status", status: 401 }) });
  const { code, stdout, stderr } = await workspace({ "a.txt": "a\n".repeat(300) }).run(line, env);
  expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/Stopped|Not sent/)]);
  expect(server.totals.requests).toBeLessThanOrEqual(6);
});

it("keeps earlier results when a new run answers nothing", async () => {
  const { run, read } = workspace({ "a.txt": "a\n" });
  await run("batch a.txt --out o");
  const saved = read("o");
  expect((await run("batch a.txt --out o --model openai/no-key")).code).toBe(1);
  expect(read("o")).toBe(saved);
});

it("does not record simulated replies over real ones", async () => {
  const { run } = workspace({ "a.csv": "input,expected\na,a\n" });
  const line = "eval a.csv --cassette c.json --record";
  await run(line, (await provider()).env);
  expect(await run(line)).toMatchObject({ code: 2, stderr: expect.stringContaining("holds replies from made-up") });
});

it("resumes with more replies than its heap could hold", { timeout: 180_000 }, async () => {
  const reply = "x".repeat(100_000);
  const count = 800;
  const { cwd, run, read } = workspace({ "one.txt": "a", "all.txt": "a\n".repeat(count) });
  await run("batch one.txt --out one");
  const [header, line] = read("one.journal").split("\n");
  const { id, hash, value } = JSON.parse(line);
  const entry = (_, at) => JSON.stringify({ id: id.replace(/\d+$/, at + 1), hash, value: { ...value, text: reply } });
  writeFileSync(join(cwd, "all.journal"), [header, ...Array.from({ length: count }, entry), ""].join("\n"));
  const { stdout } = await run("batch all.txt --out all --json", { NODE_OPTIONS: "--max-old-space-size=64" });
  expect(JSON.parse(stdout)).toMatchObject({ resumed: count, answered: 0 });
  expect(read("all").length).toBeGreaterThan(count * reply.length);
});
