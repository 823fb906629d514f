import { parse as parseTable } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse as parseYaml, stringify } from "yaml";
import { fieldsOf } from "../documents/formats.js";
import { personalDataIn } from "../scan/personal.js";
import { redactFields } from "./redact-fields.js";

async function redacted(path, text, { reading = {}, ...options } = {}) {
  const fields = fieldsOf(path, text, reading);
  return (await redactFields(text, fields, { mode: "mask", ...options }, new AbortController().signal)).text;
}

/** In a sample, «before|after» marks what must change. */
const sides = (sample) => [1, 2].map((side) => sample.replace(/«([^«»]*)\|([^«»|]*)»/g, `$${side}`));
const email = "«ada@example.com|[EMAIL]»";
const phone = "«4155552671|[PHONE]»";
const token = "https://x.example/?token=«abc123def456|[SECRET]»";
const keyLines = [
  "-----BEGIN PRIVATE KEY-----",
  "MIIEvQIBADANBgkqhkiG9w0BAQEFAASCBKcwggSjAgEAAoIBAQC7",
  "-----END PRIVATE KEY-----",
];

const samples = [
  [
    "a.json",
    String.raw`{"t":"caf\u00e9\/\n«jos\u00e9@example.com|[EMAIL]»\t!", "n": 1.50, "card": «4111111111111111|"[CARD]"»}`,
  ],
  ["a.json", `{\n  // ask ${email}\n  "phones": [{"x": 1}, «4155552671|"[PHONE]"»,],\n}\n`],
  ["a.json", `{"${email}": 1, "«bob@example.com|[EMAIL] (2)»": {"${email}": 2}}`],
  ["a.json", String.raw`{"arguments": "{\"card\": «4111111111111111|\"[CARD]\"», \"n\": 2}"}`],
  ["a.jsonl", `{"phone":«4155552671|"[PHONE]"»}\n\n{"cut": "${email}\n{"ssn":«219099999|"[SSN]"»}\n`],
  ["a.log", `Started by ${email}\n{"phone":«4155552671|"[PHONE]"»}\n`],
  ["-", `{"a":"x\\n${email}"}\n{"phone":«4155552671|"[PHONE]"»}\n`],
  ["a.yaml", `# by ${email}\nowner: &o «ada@example.com|'[EMAIL]'»  # lead\ncopy: *o\nto: write to ${email}\n`],
  ["a.yaml", `phones:\n- «4155552671|'[PHONE]'»\n- {x: 1}\n- «4155552672|'[PHONE]'»\norder: 4155552673\n`],
  ["a.yml", `cc: [«mail ada@example.com|'mail [EMAIL]'», b]\nsay: «ada@example.com isn't in|'[EMAIL] isn''t in'»\n`],
  ["a.yaml", `a: 'it''s ${email}'\nb: "x\\n«ada\\x40example.com|[EMAIL]»"\n---\npassword: null\n`],
  ["a.yaml", `note: my card is «4111 1111\n  1111 1111|[CARD]» and\n  no more\nbody: |\n  Hi\n\n  ${email}\nend: 1\n`],
  ["a.yaml", `key: |\n  «${keyLines.join("\n  ")}|[SECRET]»\nend: 1\n`],
  ["a.yaml", `«ada@example.com|'[EMAIL]'»: 1\n«bob@example.com|'[EMAIL] (2)'»: 2\n`],
  ["a.yaml", "- name: DB_PASSWORD\n  value: «s3cr3tpass|'[SECRET]'»\n- name: BUILD\n  value: b3t4build\n"],
  ["-", "PORTS=1,2,3\nPASSWORD=«ab12,cd,ef1|[SECRET]»\n"],
  ["chart.yaml", `{{- if .on }}\nowner: «ada@example.com|'[EMAIL]'»\n{{- end }}\n`],
  ["-", `to:\n  - «ada@example.com|'[EMAIL]'»\n`],
  ["a.prompt", `---\ndescription: «ada@example.com|'[EMAIL]'»\n---\nFrom: ${email}\n`],
  ["a.txt", `From: ${email}\nCall me, «4155552671|[PHONE]», today.\nOr not, as you like, then.\n`],
  ...[",", ";", "\t", "|", ":", "^", "\x1f", " "].map((mark) => [
    "a.csv",
    `${["name", "phone", "order", "mail"].join(mark)}\n${["Ada", phone, "4155552699", email].join(mark)}\n`,
  ]),
  ["a.csv", `Contacts in May\n\nName,Phone\n"Byron, Ada", "${phone}"\n,\n`],
  ["a.csv", `sep=;\nprice;phone\n1,5;${phone}\n`],
  ["a.csv", `,note,phone\n0,"a ""b""\n${email}",${phone}\n1,5" nail,${phone}\n`],
  ["a.csv", `id,meta\n1,"{""phone"": «4155552671|""[PHONE]""»}"\n`],
  ["a.csv", `key,value\nphone,${phone}\norder,4155552699\n`],
  ["a.csv", `name,Ada\nphone,${phone}\npassword,«hunter2x9!|[SECRET]»\n`],
  ["a.csv", `Name,Telefon\nPatel,${phone}\n`],
  ["a.csv", `id,phone,price\n1,${phone}.0,4155552699.0\n`],
  ["a.csv", `id,phone,fax\n1,'${phone},="«4155552672|[PHONE]»"\n`],
  ["a.csv", "id,password\n1,«correct horse battery|[SECRET]»\n2,«letmein|[SECRET]»\n"],
  ["a.csv", "password,«hunter2x9!|[SECRET]»\n"],
  ["a.csv", `1,Forgot my password,2030-01-31,${email}\n2,Lost my password,2030-02-01,${email}\n`],
  ["a.csv", `1,${token},200,35\n2,"never closed,${email},9\n`],
  ["a.csv", "work phone number\n«415 555 2671|[PHONE]»\n"],
  ["-", `id,url,status,ms\n1,${token},200,35\n`],
  ["a.md", `By ${email}\n\n| phone | url | ms |\n|---|:-:|--|\n|${phone}|${token}|35|\n\nOr ${email}`],
  [
    "a.md",
    `Set up:\n| Setting | Default |\n| --- | --- |\n| password | «hunter2x9!|[SECRET]» |\n| order | 4155552699 |`,
  ],
  ["a.yaml", `phone: «!!int &p 4155552671|!!str &p '[PHONE]'»\nn: !!int 5\nto: «ada@example.com|'[EMAIL]'»\n`],
  ["a.yaml", `phone:\n  type: home\n  number: «4155552671|'[PHONE]'»\norder:\n  number: 4155552699\n`],
  ["a.json", `{"phone": {"S": "${phone}"}, "ssn": {"value": "«219099999|[SSN]»"}, "order": {"N": "4155552699"}}`],
  ["a.json", `{"phones": [{"type": "home", "number": "${phone}"}]}`],
  ["export.txt", `name\tphone\nAda\t${phone}\n`],
];

describe.each([
  ["LF", "\n"],
  ["CRLF", "\r\n"],
  ["CR", "\r"],
])("with %s line ends", (_, lineEnd) => {
  it.each(samples)("changes only the values of %s (%#)", async (path, sample) => {
    const [before, after] = sides(sample).map((text) => text.replaceAll("\n", lineEnd));
    expect(await redacted(path, before)).toBe(after);
  });
});

it.each(samples)("scan finds each place that redact changes in %s (%#)", async (path, sample) => {
  const [before] = sides(sample);
  const found = await personalDataIn(fieldsOf(path, before, {}), {});
  const lineAt = (offset) => before.slice(0, offset).split("\n").length;
  const marked = [...sample.matchAll(/«/g)].map(({ index }) => lineAt(sides(sample.slice(0, index))[0].length));
  expect(found.map(({ start }) => lineAt(start))).toEqual(marked);
});

it("hides a value in a cell that gives no cue, and leaves earlier masks alone", async () => {
  const [before, after] = sides("password,note\n«hunter2x9!|[SECRET]»,[EMAIL] typed «hunter2x9!|[SECRET]» [x]\n");
  expect(await redacted("a.csv", before)).toBe(after);
});

it("takes the separator and the format that it is given", async () => {
  const [before, after] = sides(`x::phone\n1::${phone}\n`);
  expect(await redacted("-", before, { reading: { format: "csv", separator: "::" } })).toBe(after);
  expect(await redacted("a.yaml", "a: ada@example.com", { reading: { format: "text" } })).toBe("a: [EMAIL]");
});

it.each([
  ["a.csv", "email\n"],
  ["a.txt", ""],
])("numbers more values than one request may hold, in %s", async (path, header) => {
  const count = 14_000;
  const emails = Array.from({ length: count }, (_, index) => `${"someone.".repeat(7)}${index}@mail.example.com`);
  const text = await redacted(path, `${header}${emails.join("\n")}\nand ${emails[0]}`, { mode: "placeholder" });
  expect(text).toBe(`${header}${emails.map((_, index) => `<EMAIL_${index + 1}>`).join("\n")}\nand <EMAIL_1>`);
});

describe("any document", () => {
  const piece = fc.constantFrom(..."\"'\\\n\t,;:#[]{}-é ", " ada@example.com ", " ada@example.com ", "word", "😀");
  const text = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join("").trim());
  const records = fc.array(fc.record({ a: text, b: fc.array(text, { maxLength: 2 }) }), { minLength: 1, maxLength: 3 });
  const masked = (value) => JSON.parse(JSON.stringify(value).replaceAll("ada@example.com", "[EMAIL]"));
  const holds = (property) => fc.assert(property, { seed: 16, numRuns: 150 });

  it("stays the same YAML but for its values, in every style", () =>
    holds(
      fc.asyncProperty(
        records,
        fc.constantFrom("PLAIN", "QUOTE_SINGLE", "QUOTE_DOUBLE", "BLOCK_FOLDED", "BLOCK_LITERAL"),
        fc.constantFrom("block", "flow"),
        async (value, defaultStringType, collectionStyle) => {
          const yaml = stringify(value, { defaultStringType, collectionStyle, lineWidth: 30, minContentWidth: 0 });
          expect(parseYaml(await redacted("a.yaml", yaml))).toEqual(masked(parseYaml(yaml)));
        },
      ),
    ));

  it("stays the same JSON", () =>
    holds(
      fc.asyncProperty(records, async (value) => {
        expect(await redacted("a.json", JSON.stringify(value, null, 1))).toBe(JSON.stringify(masked(value), null, 1));
      }),
    ));

  it("stays the same table", () =>
    holds(
      fc.asyncProperty(fc.array(fc.tuple(text, text)), fc.constantFrom(..."\t,;"), async (cells, delimiter) => {
        const rows = [["a", "b"], ...cells];
        const csv = rows.map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(delimiter)).join("\n");
        expect(parseTable(await redacted("a.csv", csv), { delimiter })).toEqual(masked(rows));
      }),
    ));
});
