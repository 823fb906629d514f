import { strToU8, zipSync } from "fflate";
import { expect, it } from "vitest";
import { loadCases } from "../file/index.js";

const text = (value) => ` t="inlineStr"><is><t>${value}</t></is>`;
const header = ["input", "expected"].map(text);

/** Each cell is its XML after the address. Style 1 is a date. */
function workbook(sheets, more = {}) {
  const names = Object.keys(sheets);
  const each = (write) => names.map((name, index) => write(index + 1, name)).join("");
  const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const rowOf = (cells, row) =>
    `<row r="${row + 1}">${cells.map((cell, column) => `<c r="${"ABCDEFGH"[column]}${row + 1}"${cell}</c>`).join("")}</row>`;
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${type}"><sheets>${each((n, name) => `<sheet name="${name}" sheetId="${n}" r:id="r${n}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((n) => `<Relationship Id="r${n}" Type="${type}/worksheet" Target="worksheets/${n}.xml"/>`)}</Relationships>`,
    "xl/styles.xml": '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name, index) => [
        `xl/worksheets/${index + 1}.xml`,
        `<worksheet><sheetData>${sheets[name].map(rowOf).join("")}</sheetData></worksheet>`,
      ]),
    ),
    ...more,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}

const load = (bytes, options?) => loadCases(bytes, { format: "xlsx", ...options });

it.each([
  [text("007"), "007"],
  ["><v>12345678901234567890</v>", "12345678901234567890"],
  ["><v>0.30000000000000004</v>", "0.3"],
  [' t="b"><v>0</v>', "FALSE"],
  [' s="1"><v>47514</v>', "2030-01-31"],
  [' s="1"><v>47514.354166666664</v>', "2030-01-31 08:30:00"],
  [' s="1"><v>0.5</v>', "12:00:00"],
  ["><f>1+2</f><v>3</v>", "3"],
  [' t="e"><f>NA()</f><v>#N/A</v>', "#N/A"],
])("reads the cell %s as text, below a title", async (cell, expected) => {
  const bytes = workbook({ Cases: [[text("Tickets in May")], [], header, [text("a"), cell]] });
  expect(await load(bytes)).toEqual([{ id: "1", input: "a", expected, variables: {} }]);
});

it("finds the one sheet of cases, and asks where there are several", async () => {
  const [May, June] = ["a", "b"].map((input) => [header, [text(input), text("x")]]);
  const Notes = [[text("Read me")], [text("Ask before you edit.")]];
  expect(await load(workbook({ Notes, May }), { format: "csv" })).toMatchObject([{ input: "a" }]);
  const both = workbook({ Notes, May, June });
  await expect(load(both)).rejects.toThrow('any of the sheets "May", "June"');
  expect(await load(both, { sheet: "june" })).toMatchObject([{ input: "b" }]);
  await expect(load(both, { sheet: "July" })).rejects.toThrow('Its sheets are "Notes", "May", "June"');
});

it("refuses a formula that was never calculated, a cut file, and a sheet too wide to hold", async () => {
  const bytes = workbook({ Cases: [header, [text("a"), "><f>1+2</f><v />"]] });
  await expect(load(bytes)).rejects.toThrow("line 2: a formula has no saved result");
  await expect(load(bytes.subarray(0, 200))).rejects.toThrow("cannot be read as an .xlsx workbook");
  const far = '<worksheet><sheetData><row r="900000"><c r="XFD900000"><v>1</v></c></row></sheetData></worksheet>';
  await expect(load(workbook({ Cases: [] }, { "xl/worksheets/1.xml": far }))).rejects.toThrow("20000000 cells");
});
