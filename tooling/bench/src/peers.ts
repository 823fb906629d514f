import { exec } from "node:child_process";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

// The same from src/ and from dist/.
const peersFolder = fileURLToPath(new URL("../../../.cache/bench-peers/", import.meta.url));
const pinned = /^(?<name>(?:@[\w.-]+\/)?\w[\w.-]*)@\d+\.\d+\.\d+$/;

/**
 * Installs a peer on first use, so that the workspace never depends on it, and gives the package's own folder (the
 * one with its package.json). None of its install scripts runs.
 */
export async function installPeer(nameAtVersion: string): Promise<string> {
  const name = pinned.exec(nameAtVersion)?.groups?.name;
  if (!name) throw new Error(`A peer needs an exact version, such as "cockatiel@3.2.1". Got "${nameAtVersion}".`);
  const project = join(peersFolder, name);
  // Written last, so that an interrupted install is made again.
  const receipt = join(project, "installed");
  if ((await readFile(receipt, "utf8").catch(() => undefined)) !== nameAtVersion) {
    console.error(`Installing ${nameAtVersion} into ${project}`);
    await mkdir(project, { recursive: true });
    // Without a manifest here, npm would install into the workspace above.
    await writeFile(join(project, "package.json"), '{ "private": true }\n');
    await promisify(exec)(`npm install --prefix . --ignore-scripts --no-audit --no-fund ${nameAtVersion}`, {
      cwd: project,
    });
    await writeFile(receipt, nameAtVersion);
  }
  return join(project, "node_modules", name);
}
