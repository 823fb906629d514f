import { describeShared } from "@llayer/test-preset";
import { expect, it } from "vitest";
import { folderWith } from "./folder-with.js";
import { provider } from "./provider.js";
import { runCli } from "./run-cli.js";

/** What a command sends for a file, or for stdin, through a prompt. */
async function sending(line, files, stdin = "") {
  const { env, sent } = await provider();
  const result = await runCli([...line.split(" "), "--concurrency", "1"], env, { cwd: folderWith(files), stdin });
  return { ...result, sent: sent() };
}

it.each([
  ["a table", 'Tickets\n\nID;Input\n1;a\n2;"b;c"\n', ["a", "b;c"]],
  ["one column", "input\na\n", ["a"]],
  ["JSON Lines", '{"input":"a"}\n{"input":"b"}\n', ["a", "b"]],
  ["YAML", "cases:\n  - input: a\n", ["a"]],
  ["pairs of words", "cat\ninput,output\ndog\n", ["cat", "input,output", "dog"]],
  ["questions", "Explain stdin, input, and output\n  b \n", ["Explain stdin, input, and output", "b"]],
])("batch reads %s from a pipe", async (_, stdin, sent) => {
  expect(await sending("batch - --out o", {}, stdin)).toMatchObject({ code: 0, sent });
});

it("takes --format over the content, and warns where a table is sent as lines", async () => {
  expect((await sending("batch - --out o --format lines", {}, "input\na\n")).sent).toEqual(["input", "a"]);
  const { sent, stderr } = await sending("batch - --out o", {}, "text,label\na,b\n");
  expect([sent.length, stderr]).toEqual([2, expect.stringContaining("See --format")]);
});

it.each(["batch - --out o", "eval -"])("%s finds a column however its name is written", async (line) => {
  const stdin = "ID,Product Name,Expected\nr1,kettle,x\n";
  const files = { good: "{{ id }} {{ product_name }} {{ productName }}", bad: "{{ prodct }}" };
  expect((await sending(`${line} --prompt good`, files, stdin)).sent).toEqual(["r1 kettle kettle"]);
  expect(await sending(`${line} --prompt bad`, files, stdin)).toMatchObject({
    code: 1,
    sent: [],
    stderr: expect.stringMatching(/"prodct".*The fields are: id, Product Name/),
  });
});

it.each([
  ["batch a.csv --out o --prompt p", "Classify: {input}", "write {{ input }}"],
  ["eval a.csv --prompt p", "Classify this.", "--allow-identical"],
  ["eval a.csv --prompt p --model simulator", "Classify: $input", "write {{ input }}"],
  ["batch a.csv --out o --prompt p", "{% comment %}{{ input }}{% endcomment %}Classify.", "--allow-identical"],
  ["batch a.csv --out o --prompt p", "{% raw %}{{ input }}{% endraw %}", "--allow-identical"],
  ["batch a.csv --out o --prompt p", "{% # uses input %}Classify.", "--allow-identical"],
  ["batch a.csv --out results/", "", "names a folder"],
  ["eval a.csv --report results/", "", "names a folder"],
  ["eval a.csv --prompt p", "{{ input }} {{ expected }}", "give the answer away"],
  ["batch a.csv --out o --prompt p", "{% if input == 'a' %}a{% endif %}", "item 2: p comes out blank"],
  ["eval a.csv --scorer pattern", "", 'cannot score case "2"'],
  ["eval a.csv --report a.csv/r.html", "", "is not a folder"],
  ["eval a.csv --max-usd 1", "", "--input-price and --output-price"],
  ["batch a.csv --out o --max-usd 1", "", "--input-price and --output-price"],
  ["bench a.csv --model openai/a --model anthropic/b", "", "ANTHROPIC_API_KEY"],
  ["eval a.csv --scorer judge --rubric Right --judge-model anthropic/b", "", "ANTHROPIC_API_KEY"],
])("%s makes no call (%#)", async (line, p, cause) => {
  const result = await sending(line, { p, "a.csv": "input,expected\na,x\nb,(\n" });
  expect(result).toMatchObject({ code: 1, sent: [], stderr: expect.stringContaining(cause) });
});

it("sends the same text for every row when told to, and warns of one mistyped field", async () => {
  const files = { "a.csv": "a,b\n1,2\n3,4\n", same: "A joke.", half: "{{ a }} {b}" };
  expect((await sending("batch a.csv --out o --prompt same --allow-identical", files)).sent).toHaveLength(2);
  expect((await sending("batch a.csv --out o --prompt half", files)).stderr).toContain("write {{ b }}");
});

it("sends rows that are alike, and refuses one path for two outputs", async () => {
  const files = { "a.csv": "n,topic\n1,cats\n2,cats\n", "b.csv": "input,expected\na,b\n", p: "A joke on {{ topic }}." };
  expect((await sending("batch a.csv --out o --prompt p", files)).sent).toHaveLength(2);
  expect(await sending("eval b.csv --report r --save-baseline ./r", files)).toMatchObject({ code: 2, sent: [] });
});

it("reads a wrapped list as rows, unless the prompt reads the list", async () => {
  const files = {
    "a.json": '{"count":2,"data":[{"name":"a"},{"name":"b"}]}',
    each: "{{ name }}",
    all: "{{ data | size }}",
  };
  expect((await sending("batch a.json --out o --prompt each", files)).sent).toEqual(["a", "b"]);
  expect((await sending("batch a.json --out o --prompt all", files)).sent).toEqual(["2"]);
});

it("reads a declared flag as false, and warns where an undeclared one is tested", async () => {
  const bare = "{% if vip %}VIP{% else %}normal{% endif %}";
  const files = { "a.csv": "vip,n\nFALSE,1\n0,2\n,3\n", bare, typed: `---\nvariables: { vip: boolean }\n---\n${bare}` };
  const typed = await sending("batch a.csv --out o --prompt typed", files);
  expect(typed).toMatchObject({ sent: ["normal", "normal", "normal"], stderr: "" });
  const { stderr } = await sending("batch a.csv --out o --prompt bare", files);
  expect(stderr).toMatch(/^Warning: bare tests "vip".*"FALSE".*vip: boolean.*\n$/);
});

describeShared("files", "files as other programs save them", () => {
  it.each([
    ["cases.xlsx", ["mail ada@example.com"]],
    ["unicode-text.txt", ["Hello", "two\nlines"]],
    ["index-column.csv", ["hi", "yo"]],
    ["wrapped-cases.json", ["a", "c"]],
  ])("batch and eval read %s alike", async (name, expected) => {
    for (const command of [["eval"], ["batch", "--out", `${folderWith({})}/o`]]) {
      const { env, sent } = await provider();
      await runCli([...command, `../shared/files/${name}`, "--concurrency", "1"], env);
      expect(sent()).toEqual(expected);
    }
  });
});
