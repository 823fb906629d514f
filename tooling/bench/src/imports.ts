import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { inTurns } from "./race.js";
import type { Row } from "./row.js";

/** Milliseconds to import the packages one after another in a new process, without Node's own start. */
async function importTime(...packages: readonly string[]): Promise<number> {
  const script = `
    const start = performance.now();
    for (const name of ${JSON.stringify(packages)}) await import(name);
    const took = performance.now() - start;
    process.stdout.write(String(took));`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "--eval", script], {
    cwd: new URL("..", import.meta.url),
  });
  return Number(stdout);
}

export async function imports(): Promise<Row[]> {
  const took = await inTurns(15, {
    ours: () => importTime("@llayer/core", "@llayer/retry", "@llayer/providers-openai"),
    theirs: () => importTime("openai"),
  });
  const work = "Importing core, retry and providers-openai";
  return [{ work, ...took, against: "`openai`", unit: "ms", goal: { atMost: 0.25 } }];
}
