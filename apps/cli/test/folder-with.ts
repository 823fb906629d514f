import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { scratchFolder } from "@llayer/test-preset";
import { onTestFinished } from "vitest";

/** A folder that holds the given files until the test ends. */
export function folderWith(files: Record<string, string | Uint8Array>): string {
  const { path, remove } = scratchFolder();
  onTestFinished(remove);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}
