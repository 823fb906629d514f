import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { apiReports } from "../src/api-report.js";
import { madeUpWorkspace } from "./made-up-workspace.js";

const root = fileURLToPath(new URL("../../../", import.meta.url));

it("the built packages have the public types that api/ records", { timeout: 60_000 }, async () => {
  const reports = apiReports(root);
  for (const [file, text] of reports)
    await expect
      .soft(text, `If this change to api/${file} is meant: npm run api`)
      .toMatchFileSnapshot(join(root, "api", file));
  const leftOver = readdirSync(join(root, "api")).filter((file) => !reports.has(file));
  expect(leftOver, "These entries are no longer exported. If that is meant, delete their reports").toEqual([]);
});

describe("an API report", () => {
  const built = ({ chunk = "a-X1", limit = "readonly max?: number;", exported = "make, type Options", before = "" }) =>
    apiReports(
      madeUpWorkspace({
        "packages/demo/package.json": { name: "@llayer/demo", exports: { ".": {}, "./file": {} } },
        [`packages/demo/dist/${chunk}.d.ts`]: `${before} interface Limit { ${limit} }
          interface Options { limit: Limit } export type { Options as O };`,
        "packages/demo/dist/index.d.ts": `import { Layer } from '@llayer/core'; import { O as Options } from './${chunk}.js';
          declare function make(options: Options): Layer; export { ${exported} };`,
        "packages/demo/dist/file.d.ts": `import { O as Options } from './${chunk}.js';
          declare const open: (options: Options) => void; export { open };`,
      }),
    );

  it("holds a subpath's own types, and names those of the main entry", () => {
    expect(built({}).get("demo.file.d.ts")).toBe(
      'import { Options } from "@llayer/demo";\n\nexport {\n    open,\n};\n\ndeclare const open: (options: Options) => void;\n',
    );
  });

  it.each([
    ["a comment", { limit: "/** The most. */ readonly max?: number;" }],
    ["a chunk's name", { chunk: "b-Y2" }],
    ["the order of exports", { exported: "type Options, make" }],
    ["the bundler's marking of a type", { exported: "make, Options" }],
    ["a type that no export mentions", { before: "type Hidden = 1;" }],
  ])("does not change with %s", (_, change) => {
    expect(built(change)).toEqual(built({}));
  });

  it.each([
    ["a changed type that is not itself exported", { limit: "readonly max?: string;" }, "max?: string"],
    ["an option that became required", { limit: "readonly max: number;" }, "max: number"],
    ["a renamed export", { exported: "make as create, type Options" }, "make as create"],
    ["a value that became a type", { exported: "type make, type Options" }, "type make"],
  ])("shows %s", (_, change, shown) => {
    expect(built({}).get("demo.d.ts")).not.toContain(shown);
    expect(built(change).get("demo.d.ts")).toContain(shown);
  });
});
