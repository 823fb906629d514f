import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "@llayer/test-preset";
import { afterAll, expect, it } from "vitest";
import { loadCases } from "./index.js";

const folder = scratchFolder();
afterAll(folder.remove);

function load(name, content, options?) {
  writeFileSync(join(folder.path, name), content);
  return loadCases(join(folder.path, name), options);
}

const csv = readFileSync(new URL("../../test/tickets.csv", import.meta.url), "utf8").replaceAll("\r", "");
const cases = [
  { id: "007", input: "My café was charged twice, why?", expected: "billing", variables: { plan: "1.10" } },
  { id: "t2", input: 'The app says "no"\nand closes', expected: "bug", variables: { plan: "free" } },
  { id: "t3", input: "Do you ship to Malmö?", expected: "no", variables: { plan: "pro" } },
];
const delimited = (mark) => csv.replace(/,(?! )/g, mark);
const flat = cases.map(({ variables, ...rest }) => ({ ...rest, ...variables }));
const yaml = `- id: 007\n  input: ${cases[0].input}\n  expected: billing\n  plan: 1.10\n- ${JSON.stringify(flat[1])}\n- id: t3\n  Input: ${cases[2].input}\n  expected: no\n  plan: pro\n`;

it.each([
  ["clean.csv", csv],
  ["fenced.csv", `\`\`\`csv\n${csv}\`\`\`\n`],
  ["split-title.csv", `Tickets,May\n${csv}`],
  ["marked.CSV", `\ufeff${csv.replaceAll("\n", "\r\n")}`],
  ["unicode.txt", Buffer.from(`\ufeff${delimited("\t")}`, "utf16le")],
  ["semicolons.csv", delimited(";")],
  ["declared.csv", `sep=;\n${delimited(";")}`],
  ["blank-rows.csv", `\n,,,\n${csv.replace("t3", " \n,,,\nt3")}\n\n`],
  ["header.csv", csv.replace("id,input,expected,plan", " ID , Input,EXPECTED , plan")],
  ["title.csv", `Tickets, as of May\n\n${delimited(";")}`],
  ["empty-columns.csv", csv.replace(/(plan|1\.10|free|pro)\n/g, "$1,,\n")],
  ["lines.jsonl", flat.map((row) => JSON.stringify(row).replace('"1.10"', "1.10")).join("\r\n\r\n")],
  ["list.json", JSON.stringify(flat, null, 2)],
  ["wrapped.json", JSON.stringify({ tags: ["a"], meta: { cases: [] }, cases: flat }, null, 2)],
  ["data.json", JSON.stringify({ id: "set", data: flat })],
  ["indexed.csv", csv.replace("id,", ",id,").replace(/^(007|t\d)/gm, "4,$1")],
  ["list.yaml", yaml],
  ["tests.yaml", `description: Tickets\ntests:\n${yaml}`],
  ["nested.yml", `cases:\n${yaml}`],
])("reads %s as the same cases", async (name, content) => {
  expect(await load(name, content)).toEqual(cases);
});

it("reads Windows-1252 when told, and otherwise names the line and the fix", async () => {
  const bytes = Buffer.from(csv, "latin1");
  await expect(load("old.csv", bytes)).rejects.toThrow(/old\.csv: line 2 .*"windows-1252"/);
  expect(await load("old.csv", bytes, { encoding: "windows-1252" })).toEqual(cases);
});

it.each([
  "name;topic\nZoë;a, b, c",
  'Customers in May\nname,topic\nZoë,"a, b, c"',
  'Customers,\nname,topic\nZoë,"a, b, c"',
])("reads variables alone from %j", async (content) => {
  expect(await load("variables.csv", content)).toEqual([{ id: "1", variables: { name: "Zoë", topic: "a, b, c" } }]);
});

it("keeps a long id, a JSON cell and a value that opens with a quote", async () => {
  const [numbered] = await load("a.jsonl", '{"id":12345678901234567890,"input":"x","expected":true,"count":3}');
  expect(numbered).toEqual({ id: "12345678901234567890", input: "x", expected: "true", variables: { count: 3 } });
  const [quoted] = await load("a.tsv", 'input\texpected\n"""Hi""\nthere"\t{"a": "b"}');
  expect(quoted).toMatchObject({ input: '"Hi"\nthere', expected: '{"a": "b"}' });
});

it.each([
  ["a.csv", 'id,input\n1,"two\nlines"\n\n1,b', 'line 5: the id "1" is also that of line 2'],
  ["a.csv", "input,expected\nHello, you,hi", "line 2: column 3 has a value but no name"],
  ["a.csv", "input\nHello, you\nYes, no", "line 2: column 2 has a value but no name"],
  ["a.csv", 'input,expected\na,b\n"open,c\nd,e', "line 3: a quoted value is not closed"],
  ["a.csv", 'input,expected\n"open,c\nsay "hi,e', "line 2: a quoted value is not closed"],
  ["a.csv", "input,Input\na,b", 'line 1: the header has "input" twice'],
  ["a.csv", "input,expected\n", "it holds no cases"],
  ["a.jsonl", '{"input":"a"}\n{"input":b}', "line 2: the case that starts here is not valid JSON"],
  ["a.jsonl", '{"input":"a","count":1-2}', "line 1: the case that starts here is not valid JSON"],
  ["a.jsonl", '{"input":"a"}\n{"input":"b', "line 2: the case that starts here is never closed"],
  ["a.jsonl", '{"expected":"a"}', 'line 1: the case has no "input"'],
  ["a.json", '[\n{"input":"a"},\n{"input":["b"]}\n]', 'line 3: "input" must be text'],
  ["a.json", '{\n"cases": [\n{"input":"a"},\n{"input":["b"]}\n]}', 'line 4: "input" must be text'],
  ["a.csv", ",input\nAda,a", "line 2: column 1 has a value but no name"],
  ["a.json", '[{"input":"a"},', 'line 1: the list does not end with "]"'],
  ["a.json", `{"a":${"[".repeat(100)}`, "line 1: the case is nested more than 64 deep"],
  ["a.yaml", "- input: a\n- input: b\n  input: c", "line 3: this is not valid YAML"],
  ["a.yaml", "- &a\n  self: *a", "line 2: an alias refers to the value that holds it"],
  ["a.xlsx", "", "save the cases as"],
])("names the file and the cause (%#)", async (name, content, message) => {
  await expect(load(name, content)).rejects.toThrow(`${name}: ${message}`);
});

it("reads bytes in a named format", async () => {
  expect(await loadCases(Buffer.from(csv), { format: "csv" })).toEqual(cases);
  await expect(loadCases(Buffer.from(csv))).rejects.toThrow('"format"');
});

it("does not take one case's list for a list of cases", async () => {
  const shots = [{ input: "a", expected: "b" }];
  expect(await load("a.json", JSON.stringify({ input: "c", shots }))).toEqual([
    { id: "1", input: "c", variables: { shots } },
  ]);
  expect(await load("a.json", '{"items":[{"sku":"a"},{"sku":"b"}]}')).toHaveLength(1);
});

it("points to a tab or a no-break space that breaks YAML", async () => {
  await expect(load("a.yaml", "- id: a\n\tinput: b\n")).rejects.toThrow("indents with tabs");
  await expect(load("a.yaml", "- id:\u00a0a\n  input: b\n")).rejects.toThrow("no-break space");
});

it("refuses a file past the limits", async () => {
  await expect(load("big.yaml", Buffer.alloc(4 * 2 ** 20 + 1, "a"))).rejects.toThrow("larger than 4 MiB");
  await expect(load("many.jsonl", "{}\n".repeat(100_001))).rejects.toThrow("more than 100000 cases");
});

it("does not take a value that spells a known name for the header", async () => {
  const loaded = await load("a.csv", "Field name,Kind\nemail,input\nsend,button");
  expect(loaded.map(({ variables }) => variables.Kind)).toEqual(["input", "button"]);
});
