import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "tsup";

/**
 * Bundles an app's src/browser/main.ts, with its libraries, to dist/browser.js: a page needs no other host.
 * @param {string} appFolder
 * @returns {Promise<void>}
 */
export function bundleBrowser(appFolder) {
  return build({
    config: false,
    silent: true,
    entry: { browser: join(appFolder, "src/browser/main.ts") },
    outDir: join(appFolder, "dist"),
    outExtension: () => ({ js: ".js" }),
    tsconfig: fileURLToPath(new URL("../../tsconfig.base.json", import.meta.url)),
    platform: "browser",
    target: "es2022",
    format: ["esm"],
    noExternal: [/./],
    splitting: false,
    minify: true,
  });
}
