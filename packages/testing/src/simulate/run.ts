import process from "node:process";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Complete, explain } from "@llayer/core";
import { callers } from "./caller.js";
import { type Clock, installClock } from "./clock.js";
import { emptyJournal, type Journal } from "./journal.js";
import { randomFor } from "./random.js";
import type { Scenario } from "./scenario.js";
import type { SimulatedStack } from "./subject.js";
import { type World, worldsOf } from "./world.js";

export type BuildStack = (world: World) => Complete | SimulatedStack;

export interface Run extends Journal {
  readonly scenario: Scenario;
  /** The first process's, with its defaults filled in. Absent where it could not be built. */
  readonly stack: SimulatedStack | undefined;
  readonly buildError?: unknown;
}

/** Long enough for a slow store to finish what the last call sent it. */
const settlingMs = 5_000;

/** `patienceMs` is the real time for which a call that waits on no timer is given to go on. */
export async function runScenario(build: BuildStack, scenario: Scenario, patienceMs = 50): Promise<Run> {
  const journal = emptyJournal();
  const onUnhandled = (error: unknown): void => void journal.leftovers.push(`an unhandled rejection (${error})`);
  process.on("unhandledRejection", onUnhandled);
  const clock = installClock(randomFor(scenario.seed, "layers"), patienceMs);
  try {
    let stacks: SimulatedStack[];
    try {
      const worldOf = worldsOf(scenario, clock, journal);
      stacks = scenario.skewsMs.map(() => withDefaults(build(worldOf())));
    } catch (buildError) {
      return { ...journal, scenario, stack: undefined, buildError };
    }
    if (await sendTraffic(scenario, stacks, clock, journal)) await takeStock(scenario, stacks, clock, journal);
    return { ...journal, scenario, stack: stacks[0] };
  } finally {
    clock.uninstall();
    // Node reports unhandled rejections a turn later.
    await nextTurn();
    process.off("unhandledRejection", onUnhandled);
  }
}

function withDefaults(built: Complete | SimulatedStack): SimulatedStack {
  const stack = typeof built === "function" ? { complete: built } : built;
  if (typeof stack?.complete !== "function") {
    throw new TypeError("simulate: the builder must return a function, or an object with it as `complete`.");
  }
  return { ...stack, hidesPersonalData: stack.hidesPersonalData ?? explain(stack.complete).layers.includes("pii") };
}

/** False where a call never ends. */
function sendTraffic(scenario: Scenario, stacks: SimulatedStack[], clock: Clock, journal: Journal): Promise<boolean> {
  const makeCall = callers(clock, journal.outcomes);
  let ended = 0;
  for (const plan of scenario.calls) {
    const actor = { process: plan.process, skewMs: scenario.skewsMs[plan.process] ?? 0, call: plan.number };
    const stack = stacks[plan.process] as SimulatedStack; // there is one for each process
    clock.actAs(actor, () => setTimeout(() => makeCall(plan, stack).then(() => ended++), plan.atMs));
  }
  return clock.runUntil(() => ended === scenario.calls.length);
}

async function takeStock(scenario: Scenario, stacks: SimulatedStack[], clock: Clock, journal: Journal): Promise<void> {
  async function finish(work: (done: () => void) => unknown): Promise<void> {
    let isDone = false;
    work(() => {
      isDone = true;
    });
    if (!(await clock.runUntil(() => isDone))) journal.leftovers.push("work that never ends");
  }

  async function read(): Promise<void> {
    for (const { plan, conversation } of journal.outcomes) {
      const owner = { tenant: plan.user.tenant, user: plan.user.name };
      const history = conversation && (await stacks[plan.process]?.history?.(conversation, owner));
      if (history) journal.histories.set(plan.number, history);
    }
    // What a failing store did not hear of is left to lapse.
    if (journal.storeTroubles.length > 0) return;
    for (const stack of stacks) journal.leftovers.push(...((await stack.leftovers?.()) ?? []));
  }

  await finish((done) => setTimeout(done, settlingMs));
  journal.leftovers.push(...clock.pendingDelays().map((ms) => `a timer of ${ms} ms`));
  const healedAt = Math.max(0, ...scenario.storeFaults.map(({ toMs }) => toMs));
  await finish((done) => setTimeout(done, healedAt - clock.now()));
  await finish((done) =>
    read()
      .catch((error: unknown) => journal.leftovers.push(`state that cannot be read (${error})`))
      .finally(done),
  );
}
