import fc from "fast-check";
import { expect, it } from "vitest";
import { csvLines } from "./csv.js";

const call = { id: "c", at: 0, keyId: "k", tenant: "t", attempts: 1, latencyMs: 5, cached: false, outcome: "ok" };

async function rowOf(fields: object) {
  async function* calls() {
    yield { ...call, ...fields };
  }
  const lines: string[] = [];
  for await (const line of csvLines(calls())) lines.push(line);
  const [names = [], cells = []] = lines.map((line) =>
    [...line.matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(?:,|\r\n)/gy)].map(
      ([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare ?? "",
    ),
  );
  expect(cells).toHaveLength(names.length);
  return Object.fromEntries(names.map((name, index) => [name, cells[index] ?? ""]));
}

it.each([
  ["=1+1", "'=1+1"],
  ["+1", "'+1"],
  ["-1", "'-1"],
  ["@SUM(A1)", "'@SUM(A1)"],
  ["  =1", "'  =1"],
  ["\t=1", "\t'=1"],
  ["＝1", "'＝1"],
  ["a;=1", "a;'=1"],
  ["'tis", "''tis"],
  ['say "a-b",\r\nthen café 東京', 'say "a-b",\r\nthen café 東京'],
])("writes %j as %j", async (feature, cell) => {
  expect((await rowOf({ feature })).feature).toBe(cell);
});

it("gives back any text once the marks are taken off, and starts no cell with a sign", async () => {
  const texts = fc.string({ unit: fc.constantFrom(..."=+-@'\",; \t\r\né1") });
  await fc.assert(
    fc.asyncProperty(texts, async (user) => {
      const { user: cell = "" } = await rowOf({ user });
      expect(cell).not.toMatch(/(?:^|[;\t\r\n])[ "]*[=+\-@]/);
      expect(cell.replace(/(?<=^|[;\t\r\n])'/g, "")).toBe(user);
    }),
    { seed: 6, numRuns: 500 },
  );
});

it.each([
  [undefined, ""],
  [0, "0"],
  [150, "0.000000150"],
  [1_500_000_000, "1.5"],
])("writes a cost of %s nano-dollars as %j", async (costNanos, cell) => {
  expect((await rowOf({ costNanos })).cost_usd).toBe(cell);
});
