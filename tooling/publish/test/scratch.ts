import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A folder outside the checkout that lasts for all of a file's tests. */
export function scratchForFile(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "llayer-publish-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
