import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { execute } from "./execute.mjs";
import { publishedPackages } from "./packages.mjs";

const changesets = createRequire(import.meta.url).resolve("@changesets/cli/bin.js");

/**
 * Applies a checkout's changesets, and points every peer range at the new version.
 * Changesets gives a major version to a package whose peer leaves its range, and before 1.0 every minor version does
 * leave it. All packages move together, so the ranges are opened while it counts.
 */
export async function applyChangesets(checkout) {
  const before = siblingRanges(checkout);
  setPeerRanges(checkout, () => "*");
  try {
    await execute(checkout, process.execPath, [changesets, "version"]);
  } catch (error) {
    setPeerRanges(checkout, (name, peer) => before.get(name)[peer.name]);
    throw error;
  }
  setPeerRanges(checkout, (_, peer) => `^${peer.version}`);
}

function siblingRanges(checkout) {
  return new Map(publishedPackages(checkout).map(({ manifest }) => [manifest.name, manifest.peerDependencies]));
}

function setPeerRanges(checkout, rangeFor) {
  const packages = publishedPackages(checkout);
  for (const { folder, manifest } of packages) {
    for (const { manifest: peer } of packages) {
      if (manifest.peerDependencies?.[peer.name]) manifest.peerDependencies[peer.name] = rangeFor(manifest.name, peer);
    }
    writeFileSync(join(checkout, folder, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  }
}
