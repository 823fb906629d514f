// Brings a fresh clone to where its tools run, with nothing but Node and npm.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {import("node:child_process").SpawnSyncOptions} RunOptions */

export const root = fileURLToPath(new URL("../../", import.meta.url));
export const cacheFolder = join(root, ".cache");

const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const pnpmFolder = join(cacheFolder, packageManager);
const toolFolders = [pnpmFolder, root].map((folder) => join(folder, "node_modules", ".bin"));
const isWindows = process.platform === "win32";

process.env.PATH = [...toolFolders, process.env.PATH].join(delimiter);
process.env.TURBO_TELEMETRY_DISABLED = "1";

/**
 * Runs a tool in the workspace's root. On Windows tools are .cmd files, which need a shell.
 * @param {string} command
 * @param {string[]} args
 * @param {RunOptions} [options]
 */
export function run(command, args, options = {}) {
  const quoted = isWindows ? args.map((arg) => `"${arg}"`) : args;
  const result = spawnSync(command, quoted, {
    cwd: root,
    stdio: "inherit",
    shell: isWindows,
    maxBuffer: 2 ** 28,
    ...options,
  });
  if (result.error) console.error(`Could not run ${command}: ${result.error.message}`);
  return { ...result, status: result.status ?? 1 };
}

/**
 * Shows a step's output only if it fails, and then exits. Standard output stays free for the job itself.
 * @param {string} command
 * @param {string[]} args
 * @param {RunOptions} [options]
 */
export function runQuietly(command, args, options) {
  const { status, stdout, stderr } = run(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  if (status === 0) return;
  console.error(`${stdout ?? ""}${stderr ?? ""}\n"${command} ${args.join(" ")}" failed.`);
  process.exit(status);
}

export function fetchPnpm() {
  if (existsSync(join(pnpmFolder, "node_modules", ".bin", "pnpm"))) return;
  console.error(`Fetching ${packageManager} into .cache/ ...`);
  mkdirSync(pnpmFolder, { recursive: true });
  writeFileSync(join(pnpmFolder, "package.json"), "{}\n");
  runQuietly("npm", ["install", "--prefix", pnpmFolder, "--no-save", "--no-audit", "--ignore-scripts", packageManager]);
}

export function install() {
  fetchPnpm();
  const stampFile = join(root, "node_modules", ".install-stamp");
  const hash = createHash("sha256");
  for (const file of ["pnpm-lock.yaml", "pnpm-workspace.yaml", "package.json", ...memberManifests()]) {
    hash.update(readFileSync(join(root, file)));
  }
  const stamp = hash.digest("hex");
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) return;
  console.error("Installing dependencies ...");
  runQuietly("pnpm", ["install", "--frozen-lockfile", "--config.confirmModulesPurge=false"]);
  writeFileSync(stampFile, stamp);
}

/**
 * Builds every package, or the code that one app needs. What has not changed comes from turbo's cache.
 * @param {string} [folder]
 */
export function build(folder) {
  install();
  if (!existsSync(join(root, folder ?? "packages/core", "dist")))
    console.error("Building (slow only the first time) ...");
  const env = { ...process.env, ...(folder && { LLAYER_BUILD: "code" }) };
  runQuietly("turbo", ["run", "build", "--concurrency=100%", ...(folder ? [`--filter=./${folder}`] : [])], { env });
}

function memberManifests() {
  return ["packages", "apps", "tooling"]
    .flatMap((group) => readdirSync(join(root, group)).map((name) => join(group, name, "package.json")))
    .filter((file) => existsSync(join(root, file)));
}
