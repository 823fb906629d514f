import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

type Ranges = Readonly<Record<string, string>>;

export interface Manifest {
  readonly name: string;
  readonly exports?: Readonly<Record<string, unknown>>;
  readonly dependencies?: Ranges;
  readonly peerDependencies?: Ranges;
  readonly optionalDependencies?: Ranges;
  readonly devDependencies?: Ranges;
}

/** A package or an app. */
export interface Member {
  readonly name: string;
  readonly folder: string;
  readonly manifest: Manifest;
}

export function readMembers(root: string, group: "packages" | "apps"): Member[] {
  return readdirSync(join(root, group))
    .sort()
    .map((name) => ({ name, folder: join(root, group, name) }))
    .filter(({ folder }) => existsSync(join(folder, "package.json")))
    .map((place) => ({ ...place, manifest: JSON.parse(readFileSync(join(place.folder, "package.json"), "utf8")) }));
}
