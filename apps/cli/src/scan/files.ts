import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { unreadable } from "../inputs.js";

interface Listing {
  readonly files: string[];
  /** What a folder holds that cannot be a prompt. */
  readonly skipped: string[];
  readonly errors: { readonly file: string; readonly message: string }[];
}

const neverPrompts =
  /^(node_modules|\.git|__pycache__|\.DS_Store)$|\.(png|jpe?g|gif|webp|ico|mp[34]|wav|woff2?|ttf|wasm|pyc)$/i;

/** Follows symbolic links, and visits each real file or folder once. What is named outright is never skipped. */
export async function listFiles(paths: readonly string[], signal: AbortSignal): Promise<Listing> {
  const listing: Listing = { files: [], skipped: [], errors: [] };
  const seen = new Set<string>();

  async function visit(path: string, isNamed: boolean): Promise<void> {
    signal.throwIfAborted();
    try {
      const kind = path === "-" ? undefined : await stat(path);
      const real = kind?.isFile() || kind?.isDirectory() ? await realpath(path) : undefined;
      if (seen.has(real ?? path)) return;
      seen.add(real ?? path);
      // A pipe or a device that lies in a folder could be read for ever.
      if (!kind?.isDirectory()) return void (real || isNamed ? listing.files : listing.skipped).push(path);
      for (const name of (await readdir(path)).sort()) {
        if (neverPrompts.test(name)) listing.skipped.push(join(path, name));
        else await visit(join(path, name), false);
      }
    } catch (error) {
      signal.throwIfAborted();
      listing.errors.push({ file: path, message: unreadable(path, error).message });
    }
  }

  for (const path of paths) await visit(path, true);
  return listing;
}
