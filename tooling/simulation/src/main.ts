import { parseArgs } from "node:util";
import { countTokens } from "@llayer/context";
import { type SimulationTotals, simulate } from "@llayer/testing";
import { maxProcesses, randomStack } from "./random-stack.js";

const usage = `Runs random stacks through seeded traffic and faults, and checks their promises.

npm run simulate -- [options]
  --seeds N     how many seeds to run (default: 10000, or no limit with --minutes)
  --minutes N   stop after this long
  --from N      the first seed (default: 1)
  --seed N      run this seed alone
  --bail        stop at the first failure
  --planted     plant each known fault in the layers in turn, and count the seeds until it is found`;

function readFlags(): { seeds: number; firstSeed: number; minutes: number; bails: boolean } {
  const text = { type: "string" } as const;
  const flag = { type: "boolean" } as const;
  const { values } = parseArgs({
    options: { seeds: text, minutes: text, from: text, seed: text, bail: flag, help: flag },
  });
  if (values.help) {
    console.log(usage);
    process.exit(0);
  }
  function numberOf(name: "seeds" | "minutes" | "from" | "seed"): number | undefined {
    const value = values[name] === undefined ? undefined : Number(values[name].replace(/[,_]/g, ""));
    if (value === undefined || (value > 0 && (name === "minutes" || Number.isSafeInteger(value)))) return value;
    throw new TypeError(`--${name} takes a ${name === "minutes" ? "" : "whole "}number above 0.`);
  }
  const [seed, minutes] = [numberOf("seed"), numberOf("minutes")];
  return {
    seeds: seed ? 1 : (numberOf("seeds") ?? (minutes ? Number.MAX_SAFE_INTEGER : 10_000)),
    firstSeed: seed ?? numberOf("from") ?? 1,
    minutes: minutes ?? Number.POSITIVE_INFINITY,
    bails: values.bail === true,
  };
}

async function run({ seeds, firstSeed, minutes, bails }: ReturnType<typeof readFlags>): Promise<number> {
  const stop = new AbortController();
  process.once("SIGINT", () => stop.abort());
  const startedAt = Date.now();
  let printedAt = startedAt;
  function summaryOf({ seeds: done, calls, attempts, failedSeeds, unrepeatable }: SimulationTotals): string {
    const seconds = Math.round((Date.now() - startedAt) / 1_000);
    const flaky = unrepeatable > 0 ? `, ${unrepeatable} failed once and not again` : "";
    return `${done} seeds, ${calls} calls, ${attempts} attempts in ${seconds} s: ${failedSeeds} failed${flaky}`;
  }
  const totals = await simulate(randomStack, {
    seeds,
    firstSeed,
    processes: maxProcesses,
    signal: stop.signal,
    onFailure({ seed, story }) {
      console.log(`${story}\nTo see it again: npm run simulate -- --seed ${seed}\n`);
      if (bails) stop.abort();
    },
    onProgress(soFar) {
      if (Date.now() - startedAt >= minutes * 60_000) stop.abort();
      if (Date.now() - printedAt < 5_000) return;
      printedAt = Date.now();
      console.error(summaryOf(soFar));
    },
  });
  console.log(summaryOf(totals));
  return totals.failedSeeds > 0 ? 1 : 0;
}

// Stacks in an order that is warned of are built, and then thrown away.
console.warn = () => {};

// Virtual time would run on while the tokenizer loads.
await countTokens({ messages: [] });

try {
  process.exitCode = await run(readFlags());
} catch (error) {
  if (!(error instanceof TypeError)) throw error;
  console.error(`${error.message}\n\n${usage}`);
  process.exitCode = 2;
}
