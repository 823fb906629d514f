import { open, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { UsageError } from "./command.js";
import { readInput } from "./inputs.js";
import { isSimulated } from "./models.js";
import { checkWritable } from "./outputs.js";

/** Refuses two outputs with one path, where the later would replace the earlier. */
export function checkApart(paths: Readonly<Record<string, string | undefined>>): void {
  const flags = new Map<string, string>();
  for (const [flag, path] of Object.entries(paths)) {
    if (path === undefined) continue;
    const other = flags.get(resolve(path));
    if (other) throw new UsageError(`--${other} and --${flag} both name ${path}. Give each a file of its own.`);
    flags.set(resolve(path), flag);
  }
}

/** Refuses, before anything is spent, a --report that would replace anything but an HTML page. */
export function checkReportPath(path: string | undefined): Promise<void> {
  return checkReplaceable("report", path, "an HTML page", async (file) =>
    /^\s*<(!doctype )?html/i.test(await startOf(file)),
  );
}

/** Nor are paid replies recorded over with simulated ones, as a forgotten --model would do. */
export async function checkCassettePath(path: string | undefined, isAllSimulated: boolean): Promise<void> {
  await checkReplaceable("cassette", path, "a cassette", async (file) => /"exchanges"\s*:/.test(await startOf(file)));
  if (path === undefined || !isAllSimulated) return;
  const recorded = await readInput(path).catch(() => "");
  const real = Array.from(recorded.matchAll(/"model": ?"([^"]+)"/g), ([, name = ""]) => name).find(
    (name) => !isSimulated(name),
  );
  if (real === undefined) return;
  const fault = `${path} holds replies from ${real}, which simulated ones would replace, so it is left alone.`;
  throw new UsageError(`${fault} Give --model, or another --cassette.`);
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
  await checkWritable(path);
  if (!existing?.isFile() || existing.size === 0 || (await isOfKind(path).catch(() => false))) return;
  throw new UsageError(`${path} exists and is not ${kind}, so it is left alone. Give another --${flag}.`);
}

export async function startOf(path: string): Promise<string> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(256));
    return buffer.toString("utf8", 0, bytesRead);
  } finally {
    await file.close();
  }
}
