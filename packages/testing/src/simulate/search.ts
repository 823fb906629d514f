import { setTimeout as wait } from "node:timers/promises";
import { notify } from "@llayer/core/kit";
import { breachIn } from "./checks/index.js";
import { stopFollowingActors } from "./clock.js";
import type { SimulateOptions, SimulationTotals } from "./options.js";
import { type BuildStack, type Run, runScenario } from "./run.js";
import { scenarioOf } from "./scenario.js";
import { type Finding, shrink, sortOf } from "./shrink.js";
import { storyOf } from "./story.js";

/** Real time for a module to load, before a failure is believed. */
const loadingMs = 1_000;
/** Real time before the first call that hangs is believed. On a busy machine a tokenizer can take most of it. */
const longestLoadMs = 20_000;

export function search(build: BuildStack, options: SimulateOptions): Promise<SimulationTotals> {
  return runSeeds(build, options).finally(stopFollowingActors);
}

async function runSeeds(build: BuildStack, options: SimulateOptions): Promise<SimulationTotals> {
  const { seeds = 200, firstSeed = 1, processes = 1, onFailure, onProgress, signal } = options;
  const totals = { seeds: 0, calls: 0, attempts: 0, failedSeeds: 0, unrepeatable: 0 };
  const reported = new Set<string>();
  for (let seed = firstSeed; totals.seeds < seeds && !signal?.aborted; seed++) {
    const scenario = scenarioOf(seed, processes);
    const run = await runScenario(build, scenario, reported.size === 0 ? longestLoadMs : undefined);
    const breach = breachIn(run);
    const isKnown = breach !== undefined && reported.has(sortOf(breach));
    const finding = breach && !isKnown ? await repeat(build, run) : undefined;
    totals.seeds++;
    totals.calls += run.outcomes.length;
    totals.attempts += run.attempts.length;
    if (breach) totals[isKnown || finding ? "failedSeeds" : "unrepeatable"]++;
    if (finding) {
      reported.add(sortOf(finding.breach));
      const story = storyOf(await shrink(build, finding));
      if (!onFailure) throw new Error(story);
      onFailure({ seed, promise: finding.breach.promise, story });
    }
    notify(onProgress, { ...totals });
  }
  return totals;
}

async function repeat(build: BuildStack, { scenario, outcomes }: Run): Promise<Finding | undefined> {
  await wait(loadingMs);
  // A run that hung has had its wait.
  const hasHung = outcomes.some(({ endedAt }) => endedAt === undefined);
  const run = await runScenario(build, scenario, hasHung ? undefined : longestLoadMs);
  const breach = breachIn(run);
  return breach && { run, breach };
}
