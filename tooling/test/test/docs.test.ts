// Every TypeScript block in the manual is compiled. A block opened with "```ts run" is run too, and one opened with
// "```ts file=name.ts" can be imported by the other blocks of its page.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, it, vi } from "vitest";

const root = fileURLToPath(new URL("../../../", import.meta.url));
const inside = (folder) => readdirSync(join(root, folder)).map((name) => join(root, folder, name));
const pages = [
  ...[root, ...inside("packages"), ...inside("apps")].map((folder) => join(folder, "README.md")),
  ...inside("docs"),
]
  .filter((path) => path.endsWith(".md") && existsSync(path))
  .map((path) => ({ path, name: relative(root, path), text: readFileSync(path, "utf8") }));

// Beside its page, so that a block resolves that package's dependencies.
const scratchOf = (page) => join(dirname(page.path), ".cache", `blocks-${process.pid}-${basename(page.path, ".md")}`);
const blocks = pages.flatMap((page) =>
  [...page.text.matchAll(/^```ts( [^\n]*)?\n(.*?)^```$/gms)].map(({ 1: flags = "", 2: code, index }) => {
    const line = page.text.slice(0, index).split("\n").length;
    const file = join(scratchOf(page), /file=(\S+)/.exec(flags)?.[1] ?? `line-${line}.ts`);
    return { where: `${page.name}:${line}`, file, code, runs: /\brun\b/.test(flags) };
  }),
);

beforeAll(() => {
  for (const { file, code } of blocks) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${code}\nexport {};\n`);
  }
});

afterAll(() => {
  for (const page of pages) rmSync(scratchOf(page), { recursive: true, force: true });
});

it("compiles every block", { timeout: 300_000 }, () => {
  const project = join(scratchOf(pages[0]), "tsconfig.json");
  mkdirSync(dirname(project), { recursive: true });
  const files = blocks.map(({ file }) => file);
  writeFileSync(project, JSON.stringify({ extends: join(root, "tsconfig.json"), include: [], files }));
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const { stdout, status } = spawnSync(process.execPath, [tsc, "-p", project], { cwd: root, encoding: "utf8" });
  expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
});

it.each(blocks.filter(({ runs }) => runs))("runs $where", async ({ file }) => {
  vi.spyOn(console, "log").mockImplementation(() => {});
  await expect(import(file)).resolves.toBeDefined();
});

it("has no link to a missing file", () => {
  const broken = pages.flatMap(({ path, name, text }) =>
    [...text.replace(/^```.*?^```$|`[^`\n]*`/gms, "").matchAll(/\]\((?!\w+:|#)([^)#]+)/g)]
      .filter(([, target]) => !existsSync(join(dirname(path), target)))
      .map(([, target]) => `${name}: ${target}`),
  );
  expect(broken).toEqual([]);
});
