#!/usr/bin/env node
// Builds the package in the current folder. Its `exports` and `bin` are the only configuration:
// "." comes from src/index.ts, "./kit" from src/kit/index.ts, and a bin from src/main.ts.
// An app that has a page keeps its script in src/browser/main.ts.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "tsup";
import { bundleBrowser } from "./browser.mjs";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const subpaths = Object.keys(manifest.exports ?? {}).filter((subpath) => subpath !== "./package.json");
/** @type {import("tsup").Options} */
const shared = {
  config: false,
  silent: true,
  sourcemap: true,
  target: "es2022",
  removeNodeProtocol: false,
  // The target would drop `with { type: "json" }`, without which Node refuses to import JSON.
  esbuildOptions: (options) => {
    options.supported = { ...options.supported, "import-attributes": true };
  },
  tsconfig: fileURLToPath(new URL("tsconfig.json", import.meta.url)),
};

rmSync("dist", { recursive: true, force: true });
if (subpaths.length > 0) {
  const entry = Object.fromEntries(
    subpaths.map((subpath) => [subpath.slice(2) || "index", `src${subpath.slice(1)}/index.ts`]),
  );
  // Types take most of a build's time, and running an app needs none. They are checked by `npm run typecheck`.
  const dts = process.env.LLAYER_BUILD !== "code" && { compilerOptions: { noCheck: true } };
  await build({ ...shared, entry, format: ["esm", "cjs"], dts });
}
if (manifest.bin) await build({ ...shared, entry: { main: "src/main.ts" }, format: ["esm"] });
if (existsSync("src/browser/main.ts")) await bundleBrowser(process.cwd());
