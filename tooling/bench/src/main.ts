import { availableParallelism } from "node:os";
import { inOwnProcess, jobFlag, report } from "./own-process.js";
import { heading, lineOf, type Row } from "./row.js";

const benchmarks: Readonly<Record<string, () => Promise<Row[]>>> = {
  call: async () => (await import("./calls.js")).shortCall(),
  cold: async () => (await import("./cold-call.js")).coldCall(),
  chunks: async () => (await import("./calls.js")).chunks(),
  policies: async () => (await import("./policies.js")).policies(),
  imports: async () => (await import("./imports.js")).imports(),
  pii: async () => (await import("./personal-data.js")).personalData(),
  gateway: async () => (await import("./gateway/index.js")).gatewayRows(),
  scaling: async () => (await import("./scaling/index.js")).scalingRows(),
};

const jobs: Readonly<Record<string, () => Promise<unknown>>> = {
  ...benchmarks,
  coldStack: async () => (await import("./cold-call.js")).coldStack(),
  coldSdk: async () => (await import("./cold-call.js")).coldSdk(),
};

function checkNames(names: readonly string[], known: object): void {
  const unknown = names.find((name) => !Object.hasOwn(known, name));
  if (unknown === undefined) return;
  console.error(`There is no benchmark "${unknown}". They are: ${Object.keys(known).join(", ")}.`);
  process.exit(2);
}

async function printTable(names: readonly string[]): Promise<void> {
  console.log(`Node ${process.version}, ${process.platform} ${process.arch}, ${availableParallelism()} cores\n`);
  console.log(heading);
  for (const name of names) {
    try {
      for (const row of await inOwnProcess<Row[]>(name)) console.log(lineOf(row));
    } catch (error) {
      // The others still run: a peer that cannot be installed should cost only its own rows.
      console.error(error instanceof Error ? error.message : error);
      process.exitCode = 1;
    }
  }
}

const args = process.argv.slice(2);
if (args[0] === jobFlag) {
  const job = args[1] ?? "";
  checkNames([job], jobs);
  report(await jobs[job]?.());
} else {
  checkNames(args, benchmarks);
  await printTable(args.length > 0 ? args : Object.keys(benchmarks));
}
