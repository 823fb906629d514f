import { existsSync } from "node:fs";
import { join } from "node:path";
import { execute } from "./execute.mjs";
import { publishedPackages } from "./packages.mjs";

/**
 * Packs what is built already, and gives each tarball's path by its package's name.
 * `prepack` is skipped, because it would delete dist folders that others are reading.
 * pnpm, unlike npm, adds the workspace's licence and resolves `workspace:` ranges.
 */
export async function packAll(checkout, destination) {
  const packages = publishedPackages(checkout);
  const unbuilt = packages.find(({ folder }) => !existsSync(join(checkout, folder, "dist")));
  if (unbuilt) throw new Error(`${unbuilt.folder} is not built. Run: npm run build`);

  const filters = packages.map(({ manifest }) => `--filter=${manifest.name}`);
  await execute(checkout, "pnpm", [
    ...filters,
    "--config.ignore-scripts=true",
    "pack",
    "--pack-destination",
    destination,
  ]);
  return Object.fromEntries(
    packages.map(({ manifest: { name, version } }) => [
      name,
      join(destination, `${name.replace("@", "").replace("/", "-")}-${version}.tgz`),
    ]),
  );
}
