import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "../scripts/workspace.mjs";
import { execute } from "./execute.mjs";

/** Copies the files that git does not ignore, of those that match `patterns`, into a new repository. */
export async function copyCheckout(destination, patterns = []) {
  const listing = await execute(root, "git", [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
    ...patterns,
  ]);
  for (const file of listing.split("\0")) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(destination, file));
  }
  await execute(destination, "git", ["init", "--quiet"]);
}
