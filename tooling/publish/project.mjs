// A user's project: outside the checkout, so that nothing resolves to the workspace's node_modules.
import {
  copyFileSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../scripts/workspace.mjs";
import { execute } from "./execute.mjs";
import { entryPoints } from "./packages.mjs";

const { devDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** What a user of Node's types and of @llayer/redis adds to the packages. */
export const companions = { "@types/node": devDependencies["@types/node"], ioredis: devDependencies.ioredis };

/** A temporary folder that goes when the process ends. */
export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "llayer-publish-")));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes an empty project and the smoke programs, which will load every entry point of `packages`. */
export function writeProject(folder, packages, dependencies = {}) {
  mkdirSync(folder, { recursive: true });
  cpSync(join(root, "tooling/publish/smoke"), folder, { recursive: true });
  const entries = entryPoints(packages);
  const reExports = entries.map((entry, index) => `export * as entry${index} from "${entry}";\n`).join("");
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name: "user-project", private: true, dependencies }));
  writeFileSync(join(folder, "entries.json"), JSON.stringify(entries));
  for (const extension of ["mts", "cts"]) {
    writeFileSync(join(folder, `entries.${extension}`), reExports);
    copyFileSync(join(folder, "typed.ts"), join(folder, `typed.${extension}`));
  }
  return folder;
}

/** Without hoisting, a package finds only the dependencies that it declares. */
export async function installTarballs(folder, packages, tarballs) {
  const files = Object.entries(tarballs).map(([name, path]) => [name, `file:${path}`]);
  writeProject(folder, packages, { ...companions, ...Object.fromEntries(files) });
  const strictly = ["--config.hoist=false", "--config.auto-install-peers=false", "--strict-peer-dependencies"];
  await execute(folder, "pnpm", ["install", "--prefer-offline", "--ignore-scripts", ...strictly]);
  return folder;
}

/** Compiles the typed job and every entry point's declarations. Under node16 it runs what was compiled too. */
export async function compileProject(folder, resolution) {
  const isNode = resolution === "node16";
  const options = ["--strict", "--target", "es2022", "--types", "node", "--skipDefaultLibCheck"];
  const modules = ["--module", isNode ? "node16" : "esnext", "--moduleResolution", resolution];
  const files = ["typed.mts", "entries.mts", ...(isNode ? ["typed.cts", "entries.cts"] : [])];
  await execute(folder, "tsc", [...options, ...modules, "--outDir", resolution, ...files]);
  const programs = isNode ? ["typed.mjs", "typed.cjs"] : ["typed.mjs"];
  return Promise.all(programs.map((program) => execute(folder, process.execPath, [join(resolution, program)])));
}
