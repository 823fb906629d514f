import { type Breach, breachIn } from "./checks/index.js";
import { type BuildStack, type Run, runScenario } from "./run.js";
import type { PlannedCall, Scenario } from "./scenario.js";

export interface Finding {
  readonly run: Run;
  readonly breach: Breach;
}

/** Takes away whatever the breach does not need: calls, faults, processes, choices and callers' habits. */
export async function shrink(build: BuildStack, found: Finding): Promise<Finding> {
  let smallest = found;
  // The place is kept from one success to the next, and the search ends when a whole round has failed.
  for (let place = 0, failures = 0; ; ) {
    const candidates = simplerThan(smallest.run);
    const candidate = candidates[place % candidates.length];
    if (!candidate || failures >= candidates.length) return smallest;
    const run = await runScenario(build, candidate);
    const breach = breachIn(run);
    if (breach && sortOf(breach) === sortOf(found.breach)) [smallest, failures] = [{ run, breach }, 0];
    else [place, failures] = [place + 1, failures + 1];
  }
}

/** The same for two breaches that differ only in who and how much. */
export function sortOf({ promise, problem }: Breach): string {
  // Which targets failed, and how, varies without end.
  return `${promise}: ${problem.replace(/\w+: all \d+ targets failed.*/, "").replace(/\S+@\S+|\b(ada|bo|cy|acme|zenith|everyone)\b|[\d.]*\d/g, "_")}`;
}

function simplerThan({ scenario, choices }: Run): Scenario[] {
  const { calls, providerFaults, storeFaults, skewsMs, plainChoices } = scenario;
  const without = <T>(items: readonly T[]): T[][] => items.map((item) => items.filter((other) => other !== item));
  const changes: Partial<Scenario>[] = [
    ...(calls.length > 1 ? without(calls) : []).map((fewer) => ({ calls: fewer })),
    ...[...choices.keys()].map((label) => ({ plainChoices: [...plainChoices, label] })),
    ...without(providerFaults).map((fewer) => ({ providerFaults: fewer })),
    ...without(storeFaults).map((fewer) => ({ storeFaults: fewer })),
    ...(skewsMs.length > 1 ? [{ skewsMs: [0], calls: calls.map((call) => ({ ...call, process: 0 })) }] : []),
    ...(skewsMs.some((skew) => skew !== 0) ? [{ skewsMs: skewsMs.map(() => 0) }] : []),
    ...calls.flatMap((call) =>
      plainerThan(call).map((plainer) => ({ calls: calls.map((other) => (other === call ? plainer : other)) })),
    ),
  ];
  const traits = ["needsTool", "isTricky", "isLong", "provokesAddress", "provokes", "mentions", "isReworded"] as const;
  for (const trait of traits) {
    // For a whole topic at once, so that a repeated question stays one.
    for (const topic of new Set(calls.flatMap(({ question }) => (question[trait] ? question.topic : [])))) {
      const plain = (call: PlannedCall): PlannedCall => ({
        ...call,
        question: { ...call.question, [trait]: undefined },
      });
      changes.push({ calls: calls.map((call) => (call.question.topic === topic ? plain(call) : call)) });
    }
  }
  return changes.map((change) => ({ ...scenario, ...change }));
}

function plainerThan(call: PlannedCall): PlannedCall[] {
  const changes: (Partial<PlannedCall> | false)[] = [
    call.habit !== "patient" && { habit: "patient" },
    call.habit === "patient" && call.streams && { streams: false, restartable: false },
    call.reasons && { reasons: false },
    call.restartable && { restartable: false },
    call.chat !== undefined && { chat: undefined, borrowsId: false },
    call.borrowsId === true && { borrowsId: false },
  ];
  return changes.flatMap((change) => (change ? { ...call, ...change } : []));
}
