import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { root } from "../../scripts/workspace.mjs";
import { execute } from "../execute.mjs";
import { problemsOf } from "../inspect.mjs";
import { entryPoints, publishedPackages } from "../packages.mjs";
import { compileProject, installTarballs, writeProject } from "../project.mjs";
import { packAll } from "../tarballs.mjs";
import { scratchForFile } from "./scratch.js";

const slow = 300_000;
const packages = publishedPackages(root);
const scratch = scratchForFile();
let tarballs: Record<string, string>;

beforeAll(async () => {
  tarballs = await packAll(root, scratch);
}, slow);

describe("a tarball", () => {
  it.each(packages.map(({ manifest }) => manifest.name))(
    "of %s passes publint and attw, and ships only what it needs",
    async (name) => {
      expect(await problemsOf(tarballs[name])).toEqual([]);
    },
  );

  it("with a missing entry, wrong types and a stray file is reported", async () => {
    const folder = join(scratch, "broken");
    const exports = { ".": { types: "./dist/index.d.ts", default: "./dist/gone.js" } };
    mkdirSync(join(folder, "dist"), { recursive: true });
    writeFileSync(
      join(folder, "package.json"),
      JSON.stringify({ name: "broken", version: "1.0.0", type: "module", exports }),
    );
    writeFileSync(join(folder, "dist/index.d.ts"), 'export * from "./nowhere.js";');
    writeFileSync(join(folder, "notes.txt"), "");
    await execute(folder, "npm", ["pack"]);

    expect(await problemsOf(join(folder, "broken-1.0.0.tgz"))).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^publint/),
        expect.stringMatching(/^attw/),
        "lacks LICENSE",
        "ships notes.txt",
      ]),
    );
  });

  it("of @llayer/retry brings in only core", async () => {
    const project = writeProject(join(scratch, "retry"), []);
    await execute(project, "npm", ["install", "--offline", tarballs["@llayer/core"], tarballs["@llayer/retry"]]);

    const listed = (folder: string) => readdirSync(join(project, folder)).filter((name) => !name.startsWith("."));
    expect(listed("node_modules")).toEqual(["@llayer"]);
    expect(listed("node_modules/@llayer")).toEqual(["core", "retry"]);
    const program = 'require("@llayer/retry").retry()(async (text) => text + "!")("hi").then(console.log)';
    expect(await execute(project, process.execPath, ["-e", program])).toBe("hi!\n");
  });
});

describe("an empty project with the tarballs installed", { timeout: slow }, () => {
  let project: string;
  beforeAll(async () => {
    project = await installTarballs(join(scratch, "project"), packages, tarballs);
  }, slow);

  // Newer Nodes can require an ES module, which would hide a dependency that has no CommonJS build.
  const flag = "--no-experimental-require-module";
  const flags = process.allowedNodeEnvironmentFlags.has(flag) ? [flag] : [];

  it.each(["esm.mjs", "commonjs.cjs"])("runs the smoke test from %s", async (program) => {
    expect(await execute(project, process.execPath, [...flags, program])).toContain(
      `${entryPoints(packages).length} entry points, a stream through the stack`,
    );
  });

  it.each(["node16", "bundler"])("compiles and runs under tsc with %s resolution", async (resolution) => {
    expect(new Set(await compileProject(project, resolution))).toEqual(new Set(["The sky scatters blue light."]));
  });

  it("runs the llayer command, and loads each of its subcommands", async () => {
    const llayer = (...args: string[]) => execute(project, join(project, "node_modules/.bin/llayer"), args);
    expect(JSON.parse(await llayer("ask", "Why is the sky blue?", "--json")).text).toContain("sky blue");

    const commands = [...(await llayer("--help")).matchAll(/^ {2}([a-z]+) {2}/gm)].map(([, name]) => name);
    expect(commands).toEqual(expect.arrayContaining(["ask", "eval", "redact"]));
    for (const command of commands) expect(await llayer(command, "--help")).toContain(`llayer ${command}`);
  });
});
