import { sleep } from "@llayer/core/kit";
import { callerScenarios } from "./caller-scenarios.js";
import { failureScenarios } from "./failure-scenarios.js";
import { checkInvariants } from "./invariants.js";
import { breach, demand } from "./laws.js";
import { markScenarios } from "./mark-scenarios.js";
import type { Scenario } from "./scenario.js";
import { chunkedScenario, streamScenarios } from "./stream-scenarios.js";
import { timersLeftBy } from "./timers.js";
import { answer, type Source, type Subject, startTrial, type Trial } from "./trial.js";

interface Plan extends Subject {
  readonly seed: number;
  readonly runs: number;
  readonly timeoutMs: number;
  readonly badOptions: Readonly<Record<string, () => unknown>>;
}

const ordinaryCall: Scenario = {
  name: "an ordinary call",
  law: 5,
  async run(stage) {
    const { failure } = await stage.start().ask();
    if (!failure) return;
    const advice = "Give checkLayer a `request` and a `reply` that the layer accepts";
    throw new Error(`the layer refused it with ${String(failure.error)}. ${advice}`, { cause: failure.error });
  },
};

function badOptionScenario([option, make]: [string, () => unknown]): Scenario {
  return {
    name: `a bad "${option}"`,
    law: 8,
    async run() {
      try {
        make();
      } catch (error) {
        return demand(String(error).includes(option), 8, "the error does not name the option", error);
      }
      throw breach(8, "the layer was made without an error");
    },
  };
}

export async function runPlan(plan: Plan): Promise<void> {
  // Loaded here, so that those who only want `mock` do not pay for it.
  const { array, integer, sample } = await import("fast-check");
  const sizes = array(integer({ min: 1, max: 24 }), { minLength: 1, maxLength: 8 });
  const chunkings = [[1], [1_000_000], ...sample(sizes, { seed: plan.seed, numRuns: plan.runs })];
  const scenarios = [
    ordinaryCall,
    ...Object.entries(plan.badOptions).map(badOptionScenario),
    ...chunkings.map(chunkedScenario),
    ...streamScenarios,
    ...failureScenarios,
    ...callerScenarios,
    ...markScenarios,
  ];
  for (const scenario of scenarios) {
    try {
      await play(scenario, plan);
    } catch (error) {
      const problem = error instanceof Error ? error.message : String(error);
      throw new Error(`checkLayer: ${problem}. Scenario: ${scenario.name}. Seed: ${plan.seed}.`, { cause: error });
    }
  }
}

async function play(scenario: Scenario, plan: Plan): Promise<void> {
  const trials: Trial[] = [];
  function start(source: Source = (reply, call) => answer(reply, call), request = plan.request): Trial {
    const trial = startTrial({ ...plan, request }, source);
    trials.push(trial);
    return trial;
  }
  const timers = await timersLeftBy(async () => {
    const watchdog = new AbortController();
    const overdue = sleep(plan.timeoutMs, watchdog.signal).then(() => {
      throw breach(scenario.law, `a call had not settled after ${plan.timeoutMs} ms`);
    });
    try {
      await Promise.race([scenario.run({ start, request: plan.request, stallMs: plan.stallMs }), overdue]);
    } finally {
      watchdog.abort();
    }
    await sleep(2); // time for late events to show
  });
  for (const trial of trials) checkInvariants(trial, plan.request);
  demand(timers.length === 0, 5, "a timer is still running");
}
