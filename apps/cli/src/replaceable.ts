import { open, stat } from "node:fs/promises";
import { UsageError } from "./command.js";

/** Refuses, before anything is spent, a --report that would replace anything but an HTML page. */
export function checkReportPath(path: string | undefined): Promise<void> {
  return checkReplaceable("report", path, "an HTML page", async (file) =>
    /^\s*<(!doctype )?html/i.test(await start(file)),
  );
}

export function checkCassettePath(path: string | undefined): Promise<void> {
  return checkReplaceable("cassette", path, "a cassette", async (file) => /"exchanges"\s*:/.test(await start(file)));
}

/** A slip in an output flag must not destroy the cases or a prompt: it replaces only a file of its own kind. */
export async function checkReplaceable(
  flag: string,
  path: string | undefined,
  kind: string,
  isOfKind: (path: string) => Promise<boolean>,
): Promise<void> {
  if (path === undefined) return;
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new UsageError(`--${flag} must name a file, and ${path} is a folder.`);
  if (!existing?.isFile() || existing.size === 0 || (await isOfKind(path).catch(() => false))) return;
  throw new UsageError(`${path} exists and is not ${kind}, so it is left alone. Give another --${flag}.`);
}

async function start(path: string): Promise<string> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(256));
    return buffer.toString("utf8", 0, bytesRead);
  } finally {
    await file.close();
  }
}
