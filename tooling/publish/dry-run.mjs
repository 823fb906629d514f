// npm run release:dry: versions, packs and checks a copy of the checkout. Nothing is published or changed.
import { cpSync, statSync } from "node:fs";
import { join } from "node:path";
import { build, root } from "../scripts/workspace.mjs";
import { copyCheckout } from "./copy.mjs";
import { execute } from "./execute.mjs";
import { publishedPackages } from "./packages.mjs";
import { temporaryFolder } from "./project.mjs";
import { packAll } from "./tarballs.mjs";
import { applyChangesets } from "./versioning.mjs";

build();
const { problemsOf } = await import("./inspect.mjs");
const copy = temporaryFolder();
await copyCheckout(copy);
const current = publishedPackages(root);
for (const { folder } of current) cpSync(join(root, folder, "dist"), join(copy, folder, "dist"), { recursive: true });

await applyChangesets(copy);
// The release installs from the lockfile after versioning, so the new versions must still agree with it.
await execute(copy, "pnpm", ["install", "--frozen-lockfile", "--offline", "--ignore-scripts"]);
const tarballs = await packAll(copy, temporaryFolder());

for (const [index, { manifest }] of publishedPackages(copy).entries()) {
  const { name, version } = manifest;
  const kilobytes = Math.ceil(statSync(tarballs[name]).size / 1000);
  console.log(`${name.padEnd(30)}${current[index].manifest.version} -> ${version}${`${kilobytes} kB`.padStart(9)}`);
  for (const problem of await problemsOf(tarballs[name])) {
    console.log(`  ${problem}`);
    process.exitCode = 1;
  }
}
console.log("This was a dry run: nothing was published.");
