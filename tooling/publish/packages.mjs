import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The packages of a checkout that go to a registry. */
export function publishedPackages(checkout) {
  return ["packages", "apps"]
    .flatMap((group) => readdirSync(join(checkout, group)).map((name) => `${group}/${name}`))
    .filter((folder) => existsSync(join(checkout, folder, "package.json")))
    .map((folder) => ({ folder, manifest: JSON.parse(readFileSync(join(checkout, folder, "package.json"), "utf8")) }))
    .filter(({ manifest }) => !manifest.private);
}

/** Every name that a user may import from these packages. */
export function entryPoints(packages) {
  return packages.flatMap(({ manifest }) =>
    Object.keys(manifest.exports ?? {}).map((path) => manifest.name + path.slice(1)),
  );
}
