import { randomUUID } from "node:crypto";
import { mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { isRecord } from "@llayer/core/kit";

const maxOpenFiles = 16;

/** Another process may remove any file at any time. */
export function unlessMissing(error: unknown): undefined {
  if (isRecord(error) && error.code === "ENOENT") return undefined;
  throw error;
}

/** Readers see the old file or the new one, never a part. */
export async function writeAtomically(path: string, text: string): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  try {
    await writeFile(draft, text, { mode: 0o600, flag: "wx" });
    await rename(draft, path);
  } catch (error) {
    await remove(draft).catch(() => undefined); // the first error names the cause
    throw error;
  }
}

export function remove(path: string): Promise<void> {
  return rm(path, { force: true });
}

/** Visits the folder's plain files, a few at a time. */
export async function eachFile(folder: string, visit: (fileName: string) => Promise<void>): Promise<void> {
  const found = (await readdir(folder, { withFileTypes: true }).catch(unlessMissing)) ?? [];
  const remaining = found.values();
  async function work(): Promise<void> {
    for (const entry of remaining) if (entry.isFile()) await visit(entry.name);
  }
  await Promise.all(Array.from({ length: maxOpenFiles }, work));
}
