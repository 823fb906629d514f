import { stat } from "node:fs/promises";
import { join } from "node:path";
import { eachFile, remove, unlessMissing } from "./disk.js";
import { draftFile, entryFile } from "./format.js";

const abandonedAfterMs = 3_600_000;

/**
 * Gives the function to call after each write. Listing the folder is slow, so a sweep leaves a tenth of each limit
 * free, and the next one comes when this process has used that tenth.
 */
export function sweeper(folder: string, maxEntries: number, maxBytes: number): (bytes: number) => Promise<void> {
  const spareEntries = Math.floor(maxEntries / 10);
  const spareBytes = Math.floor(maxBytes / 10);
  let entriesSince = Number.POSITIVE_INFINITY;
  let bytesSince = 0;
  let running: Promise<void> | undefined;

  async function sweep(): Promise<void> {
    entriesSince = bytesSince = 0;
    const files: { path: string; size: number; writtenAt: number }[] = [];
    await eachFile(folder, async (fileName) => {
      const isDraft = draftFile.test(fileName);
      if (!isDraft && !entryFile.test(fileName)) return;
      const path = join(folder, fileName);
      const found = await stat(path).catch(unlessMissing);
      if (!found) return;
      if (!isDraft) files.push({ path, size: found.size, writtenAt: found.mtimeMs });
      else if (found.mtimeMs < Date.now() - abandonedAfterMs) await remove(path);
    });
    let entries = 0;
    let bytes = 0;
    for (const { path, size } of files.sort((a, b) => b.writtenAt - a.writtenAt)) {
      bytes += size;
      if (++entries > maxEntries - spareEntries || bytes > maxBytes - spareBytes) await remove(path);
    }
  }

  return async (bytes) => {
    entriesSince++;
    bytesSince += bytes;
    while (entriesSince > spareEntries || bytesSince > spareBytes) {
      running ??= sweep().finally(() => {
        running = undefined;
      });
      await running;
    }
  };
}
