// The programs that some tests start for themselves, and how to get them.
import { accessSync, constants, existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Where `install-llama.mjs` puts the server. */
export const llamaFolder = fileURLToPath(new URL("../../.cache/llama.cpp", import.meta.url));

/** @typedef {"redis" | "postgres" | "chromium" | "llama"} Service */

/** @type {Record<Service, { programs: string[], debian?: string, brew: string }>} */
export const services = {
  redis: { programs: ["redis-server"], debian: "redis-server", brew: "redis" },
  postgres: { programs: ["initdb"], debian: "postgresql", brew: "postgresql" },
  chromium: {
    programs: ["chromium", "chromium-browser", "google-chrome"],
    debian: "chromium",
    brew: "--cask chromium",
  },
  llama: { programs: ["llama-server"], brew: "llama.cpp" },
};

/**
 * @param {Service} service
 * @returns {string | undefined} The full path of its program.
 */
export function findProgram(service) {
  // Debian keeps the Postgres server off PATH.
  const postgres = "/usr/lib/postgresql";
  const versions = existsSync(postgres) ? readdirSync(postgres).sort((a, b) => Number(b) - Number(a)) : [];
  const folders = [
    ...(process.env.PATH ?? "").split(delimiter),
    ...versions.map((version) => join(postgres, version, "bin")),
    join(llamaFolder, "bin"),
  ];
  return services[service].programs.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

/** @param {Service} service */
export function installLine(service) {
  const { debian, brew } = services[service];
  if (process.platform === "darwin") return `brew install ${brew}`;
  return debian ? `sudo apt-get install -y ${debian}` : "npm run install:llama";
}

/** @param {string} path */
function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
