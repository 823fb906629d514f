// npm run simulate: runs the simulation on the layers' source. With --planted, once for each planted fault.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { plantedFaults } from "../simulation/planted-faults.mjs";
import { install } from "./workspace.mjs";

install();
const { bundle } = await import("../simulation/bundle.mjs");
const flags = process.argv.slice(2);

/**
 * @param {import("../simulation/planted-faults.mjs").PlantedFault | undefined} fault
 * @param {string[]} args
 */
async function firstFailure(fault, args) {
  const program = await bundle(fault);
  const { stdout, stderr, status } = spawnSync(process.execPath, [program, "--bail", ...args], { encoding: "utf8" });
  rmSync(program);
  const seeds = /^(\d+) seeds/m.exec(stdout)?.[1];
  if (seeds === undefined) throw new Error(`The run ended with status ${status}.\n${stdout}${stderr}`);
  const [, seed, promise] = /^Seed (\d+) breaks the promise "(.+?)"/m.exec(stdout) ?? [];
  return { seeds, seed, promise };
}

if (flags.includes("--planted")) {
  const args = flags.filter((flag) => flag !== "--planted");
  console.log("| Planted fault | Promise broken | Seeds |\n| --- | --- | --- |");
  for (const fault of plantedFaults) {
    const { seeds, seed, promise } = await firstFailure(fault, args);
    if (seed && (await firstFailure(undefined, ["--seed", seed])).promise) {
      throw new Error(`Seed ${seed} fails with no fault planted. Mend that first.`);
    }
    console.log(`| ${fault.name} | ${promise ?? "not found"} | ${seeds} |`);
    if (!promise) process.exitCode = 1;
  }
} else {
  const program = await bundle();
  process.once("exit", () => rmSync(program));
  await import(pathToFileURL(program).href);
}
