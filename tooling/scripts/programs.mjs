// The programs that some tests start for themselves, and how to get them.
import { accessSync, constants, existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

/** @typedef {"redis" | "postgres" | "chromium"} Service */

/** @type {Record<Service, { programs: string[], debian: string, brew: string }>} */
export const services = {
  redis: { programs: ["redis-server"], debian: "redis-server", brew: "redis" },
  postgres: { programs: ["initdb"], debian: "postgresql", brew: "postgresql" },
  chromium: {
    programs: ["chromium", "chromium-browser", "google-chrome"],
    debian: "chromium",
    brew: "--cask chromium",
  },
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
  ];
  return services[service].programs.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
}

/** @param {Service} service */
export function installLine(service) {
  const { debian, brew } = services[service];
  return process.platform === "darwin" ? `brew install ${brew}` : `sudo apt-get install -y ${debian}`;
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
