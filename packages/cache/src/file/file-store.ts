import { readFile, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { CacheStore } from "@llayer/core";
import { accepts, checkOptions } from "@llayer/core/kit";
import { eachFile, remove, unlessMissing, writeAtomically } from "./disk.js";
import { decodeFile, encodeFile, entryFile, fileNameOf, hashOf, type Kept, prefixOf } from "./format.js";
import { sweeper } from "./sweeper.js";

export interface FileStoreOptions {
  /** The most entries in the folder. The oldest go first. Default: 10,000. */
  readonly maxEntries?: number;
  /** The most bytes of entries in the folder. Default: 256 MiB. */
  readonly maxBytes?: number;
}

const maxFileBytes = 64 * 2 ** 20;

/**
 * Keeps cached answers in a folder, which several processes may share. It touches no files but its own.
 *
 * @example
 * const layer = cache({ name: "answers", store: fileStore(".cache/llayer") });
 */
export function fileStore(folder: string, options: FileStoreOptions = {}): CacheStore {
  checkOptions("fileStore", { folder }, { folder: accepts.required(accepts.text) });
  checkOptions("fileStore", options, { maxEntries: accepts.integer(1), maxBytes: accepts.integer(1) });
  const { maxEntries = 10_000, maxBytes = 256 * 2 ** 20 } = options;
  const root = resolve(folder);
  const afterWrite = sweeper(root, maxEntries, maxBytes);

  async function read(fileName: string): Promise<Kept | undefined> {
    const path = join(root, fileName);
    const found = await stat(path).catch(unlessMissing);
    if (!found?.isFile() || found.size > maxFileBytes) return undefined;
    return decodeFile(fileName, (await readFile(path, "utf8").catch(unlessMissing)) ?? "");
  }

  function removeWhere(name: string, matches: (fileName: string) => boolean | Promise<boolean>): Promise<void> {
    const prefix = prefixOf(name);
    return eachFile(root, async (fileName) => {
      const isOwn = fileName.startsWith(prefix) && entryFile.test(fileName);
      if (isOwn && (await matches(fileName))) await remove(join(root, fileName));
    });
  }

  return {
    async get(name, key) {
      const kept = await read(fileNameOf(name, key));
      return kept && kept.expiresAt > Date.now() ? kept.value : undefined;
    },
    async set(name, key, value, { ttlMs, tags }) {
      const fileName = fileNameOf(name, key);
      const text = encodeFile(fileName, { expiresAt: Date.now() + ttlMs, tags: tags.map(hashOf), value });
      const bytes = Buffer.byteLength(text);
      // What is too large to keep still replaces the old value, and must not push all the others out.
      if (bytes > Math.min(maxBytes * 0.9, maxFileBytes)) return remove(join(root, fileName));
      await writeAtomically(join(root, fileName), text);
      await afterWrite(bytes);
    },
    delete: (name, key) => remove(join(root, fileNameOf(name, key))),
    invalidate(name, tag) {
      const hashed = hashOf(tag);
      // A file that cannot be read may be the tag's, so it goes too.
      return removeWhere(name, async (fileName) => (await read(fileName))?.tags.includes(hashed) ?? true);
    },
    clear: (name) => removeWhere(name, () => true),
  };
}
