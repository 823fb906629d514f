// npm test [-- vitest arguments]
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { findProgram, installLine, services } from "./programs.mjs";
import { tally } from "./tally.mjs";
import { build, cacheFolder, root, run } from "./workspace.mjs";

/**
 * @param {string} folder
 * @returns {string[]}
 */
function testSources(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return /^(\.|node_modules$|dist$)/.test(entry.name) ? [] : testSources(path);
    return entry.name.endsWith(".test.ts") ? [readFileSync(path, "utf8")] : [];
  });
}

function provideServices() {
  const calls = testSources(root).flatMap((source) => source.match(/describeWith\(\s*(\[[^\]]*\]|"\w+")/g) ?? []);
  const known = /** @type {import("./programs.mjs").Service[]} */ (Object.keys(services));
  const needed = known.filter((service) => calls.some((call) => call.includes(`"${service}"`)));
  const missing = () => needed.filter((service) => !findProgram(service));

  const packages = missing().flatMap((service) => services[service].debian ?? []);
  if (packages.length > 0 && process.getuid?.() === 0 && existsSync("/etc/debian_version")) {
    console.log(`Installing ${packages.join(", ")} with apt-get, because some tests need them.`);
    /** @type {import("node:child_process").SpawnSyncOptions} */
    const options = {
      env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
      stdio: ["ignore", "ignore", "inherit"],
    };
    run("apt-get", ["update"], options);
    run("apt-get", ["install", "-y", "--no-install-recommends", ...packages], options);
  }
  for (const service of missing())
    console.log(`Tests that need ${service} are skipped. To run them: ${installLine(service)}`);
}

build();
provideServices();

const reportFile = join(cacheFolder, `test-report-${process.pid}.json`);
const reporters = ["--reporter=dot", "--reporter=json", `--outputFile.json=${reportFile}`];
const { status } = run("vitest", ["run", "--typecheck", ...reporters, ...process.argv.slice(2)]);
const report = existsSync(reportFile) ? JSON.parse(readFileSync(reportFile, "utf8")) : { testResults: [] };
rmSync(reportFile, { force: true });

const { passed, failed, skipped, messages } = tally(report, {
  isCi: process.env.CI === "true",
  exitedCleanly: status === 0,
});
for (const message of messages) console.log(message);
console.log(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`);
process.exit(failed > 0 ? 1 : 0);
