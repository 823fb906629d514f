import { accepts, checkOptions } from "@llayer/core/kit";
import type { SimulateOptions, SimulationTotals } from "./options.js";
import type { BuildStack } from "./run.js";

let isRunning = false;

/**
 * Runs a stack through seeded traffic and faults on virtual time, and checks its promises from outside. It takes over
 * the global timers and `Math.random` while a seed runs, so nothing else may run in the process meanwhile.
 *
 * @example
 * await simulate((world) => compose(pii(), cache(), retry())(world.provider("main")), { seeds: 500 });
 */
export async function simulate(build: BuildStack, options: SimulateOptions = {}): Promise<SimulationTotals> {
  checkOptions("simulate", { build }, { build: accepts.required(accepts.function) });
  checkOptions("simulate", options, {
    seeds: accepts.integer(1),
    firstSeed: accepts.integer(0, 2 ** 31),
    processes: accepts.integer(1, 8),
    onFailure: accepts.function,
    onProgress: accepts.function,
    signal: accepts.object,
  });
  if (isRunning) throw new Error("simulate: another simulation has this process's timers. Await that one first.");
  isRunning = true;
  try {
    // It needs Node, which the rest of this package does not.
    const { search } = await import("./search.js");
    return await search(build, options);
  } finally {
    isRunning = false;
  }
}
