// npm run test:install: installs the last commit from a git URL, and runs the README's job from it.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { install, root } from "../scripts/workspace.mjs";
import { execute } from "./execute.mjs";
import { publishedPackages } from "./packages.mjs";
import { companions, compileProject, temporaryFolder, writeProject } from "./project.mjs";

// Each package installs the workspace and builds in a clone of its own, so the rest are left to `--all`.
const forTheReadme = /^@llayer\/(core|retry|stream-normalizer|providers-openai|testing)$/;
const wantsAll = process.argv.includes("--all");
const packages = publishedPackages(root).filter(({ manifest }) => wantsAll || forTheReadme.test(manifest.name));
const repository = `git+${pathToFileURL(root).href.replace(/\/$/, "")}`;

install();
const project = writeProject(temporaryFolder(), packages, companions);
const commit = (await execute(root, "git", ["rev-parse", "HEAD"])).trim();
const allowed = packages.map(({ folder, manifest }) => `${manifest.name}@${repository}#${commit}&path:${folder}`);
writeFileSync(
  join(project, "pnpm-workspace.yaml"),
  JSON.stringify({ autoInstallPeers: false, onlyBuiltDependencies: allowed }),
);

console.log(`Installing ${packages.length} packages from ${repository} ...`);
const urls = packages.map(({ folder }) => `${repository}#${commit}&path:${folder}`);
await execute(project, "pnpm", ["add", "--prefer-offline", ...urls]);

for (const resolution of ["node16", "bundler"]) {
  for (const output of await compileProject(project, resolution)) assert.equal(output, "The sky scatters blue light.");
  console.log(`passed  compiled with ${resolution} resolution, and run`);
}
if (wantsAll) {
  for (const file of ["esm.mjs", "commonjs.cjs"])
    console.log(`passed  ${file}: ${await execute(project, process.execPath, [file])}`);
}
