import { randomUUID } from "node:crypto";
import { fstatSync, statSync } from "node:fs";
import { chmod, realpath, rename, rm, stat, writeFile } from "node:fs/promises";

/** By identity, so that a link, another spelling or a redirected stdin is seen too. */
export function isSameFile(input: string, output: string): boolean {
  const from = input === "-" ? fstatSync(0) : statSync(input, { throwIfNoEntry: false });
  const to = statSync(output, { throwIfNoEntry: false });
  return from !== undefined && to !== undefined && from.dev === to.dev && from.ino === to.ino;
}

/** Replaces a file in one step, so that a failure leaves the old one whole. */
export async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const real = await realpath(path);
  const { mode } = await stat(real);
  const draft = `${real}.${randomUUID()}.tmp`;
  try {
    await writeFile(draft, bytes, { mode, flag: "wx" });
    await chmod(draft, mode);
    await rename(draft, real);
  } finally {
    await rm(draft, { force: true });
  }
}
