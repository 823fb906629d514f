import { randomUUID } from "node:crypto";
import { fstatSync, writeFileSync } from "node:fs";
import { access, constants, open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, resolve, sep } from "node:path";
import { messageOf } from "./command.js";
import { causeOf } from "./inputs.js";

type Content = string | Uint8Array | AsyncIterable<string | Uint8Array>;

/** Writes a file in one step, so that a failure or a kill leaves the old one whole. It follows a link. */
export async function writeWhole(path: string, content: Content): Promise<void> {
  try {
    const old = await stat(path).catch(() => undefined);
    // A pipe or a device cannot be replaced.
    if (old && !old.isFile()) return await writeFile(path, content);
    const target = old ? await realpath(path) : path;
    const draft = `${target}.${randomUUID()}.tmp`;
    const file = await open(draft, "wx", old?.mode);
    try {
      await writeFile(file, content);
      // Only root may give a file away.
      if (old) await file.chown(old.uid, old.gid).catch(() => {});
      if (old) await file.chmod(old.mode);
      await file.sync();
      await file.close();
      await rename(draft, target);
    } finally {
      await file.close();
      await rm(draft, { force: true });
    }
  } catch (cause) {
    throw unwritable(path, cause);
  }
}

/** Like `writeWhole`, but a file that can only be overwritten, such as one mounted into a container, is. */
export async function writeOutput(path: string, content: string | Uint8Array): Promise<void> {
  try {
    await writeWhole(path, content);
  } catch (error) {
    if (!["EACCES", "EPERM", "EBUSY", "EROFS"].includes(Object(error).cause?.code)) throw error;
    await writeFile(path, content).catch(() => Promise.reject(error));
  }
}

/** Throws unless the file could be written, once its folder is made. */
export async function checkWritable(path: string): Promise<void> {
  if (path.endsWith("/") || path.endsWith(sep)) throw unwritable(path, "that names a folder. Give a file's name.");
  let folder = resolve(path);
  let kind = await stat(folder).catch(() => undefined);
  if (
    kind &&
    (await access(path, constants.W_OK).then(
      () => true,
      () => false,
    ))
  )
    return;
  do {
    folder = dirname(folder);
    kind = await stat(folder).catch(() => undefined);
  } while (!kind && folder !== dirname(folder));
  if (!kind?.isDirectory()) throw unwritable(path, `${folder} is not a folder.`);
  await access(folder, constants.W_OK).catch((cause: unknown) => {
    throw unwritable(path, cause);
  });
}

export function unwritable(path: string, cause: unknown): Error {
  const reason = Object(cause).code === "ENOENT" ? "there is no such folder." : (causeOf(cause) ?? messageOf(cause));
  return new Error(`Cannot write ${path}: ${reason}`, { cause });
}

/** Node drops the rest of a write to a redirected stdout when the disk fills partway, and reports nothing. */
export function noticeShortWrites(): void {
  // After a plain stat of a pipe, Node stops following links as it resolves modules, which breaks pnpm's layout.
  if (!fstatSync(1, { bigint: true }).isFile()) return;
  process.stdout._write = (chunk: Uint8Array, _encoding, done) => {
    try {
      writeFileSync(1, chunk);
    } catch (error) {
      return done(error instanceof Error ? error : new Error(String(error)));
    }
    done();
  };
}
