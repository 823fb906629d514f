// npm run compare-models: see docs/model-facts.md.
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder, install, root } from "./workspace.mjs";

install();
const { runnerImport } = await import("vite");
/** @type {{ module: { default: import("vite").InlineConfig } }} */
const { module: tests } = await runnerImport(join(root, "tooling/test/vitest.config.ts"));

/**
 * Imports TypeScript, and gets our packages as source, as the tests do.
 * @param {string} path
 */
async function load(path) {
  return (await runnerImport(path, { root, resolve: tests.default.resolve, logLevel: "error" })).module;
}

const { compare, packages } = /** @type {typeof import("../model-facts/src/compare.js")} */ (
  await load(join(root, "tooling/model-facts/src/compare.ts"))
);

const folder = join(cacheFolder, "model-facts");
mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, "package.json"), "{}\n");
const flags = [
  "--ignore-scripts",
  "--legacy-peer-deps",
  "--no-package-lock",
  "--no-audit",
  "--no-fund",
  "--loglevel=error",
];
const { status } = spawnSync(
  "npm",
  ["install", "--prefix", folder, ...flags, ...packages.map((name) => `${name}@latest`)],
  {
    stdio: "inherit",
  },
);
process.exitCode = status === 0 && (await compare(join(folder, "node_modules"), load)) === 0 ? 0 : 1;
