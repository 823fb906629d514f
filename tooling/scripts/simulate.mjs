// npm run simulate: runs the simulation on the layers' source. With --planted, once for each planted fault.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { plantedFaults } from "../simulation/planted-faults.mjs";
import { install } from "./workspace.mjs";

install();
const { bundle } = await import("../simulation/bundle.mjs");
const flags = process.argv.slice(2);

if (flags.includes("--planted")) {
  console.log("| Planted fault | Promise broken | Seeds |\n| --- | --- | --- |");
  for (const fault of plantedFaults) {
    const program = await bundle(fault);
    const args = [program, "--bail", ...flags.filter((flag) => flag !== "--planted")];
    const { stdout, stderr, status } = spawnSync(process.execPath, args, { encoding: "utf8" });
    rmSync(program);
    const [promise, seeds] = [/the promise "(.+?)"/, /^(\d+) seeds/m].map((pattern) => pattern.exec(stdout)?.[1]);
    if (seeds === undefined) throw new Error(`The run ended with status ${status}.\n${stdout}${stderr}`);
    console.log(`| ${fault.name} | ${promise ?? "not found"} | ${seeds} |`);
    if (!promise) process.exitCode = 1;
  }
} else {
  const program = await bundle();
  process.once("exit", () => rmSync(program));
  await import(pathToFileURL(program).href);
}
