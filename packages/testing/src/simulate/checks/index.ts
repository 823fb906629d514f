import type { Run } from "../run.js";
import type { SimulatedStack } from "../subject.js";
import { answered } from "./answered.js";
import { ends } from "./ends.js";
import { guarded, personalData } from "./exposure.js";
import { onceOnly } from "./once-only.js";
import { withinLimits } from "./within-limits.js";

export type PromiseName = keyof typeof checks;

export interface Breach {
  readonly promise: PromiseName;
  readonly problem: string;
}

// A call that never ends spoils the rest of the evidence, so that comes first.
const checks = {
  ends,
  private: personalData,
  "within-limits": withinLimits,
  guarded,
  "once-only": onceOnly,
  answered,
} satisfies Record<string, (run: Run, stack: SimulatedStack) => Iterable<string>>;

/** The first promise that a run broke. */
export function breachIn(run: Run): Breach | undefined {
  if (!run.stack) return { promise: "answered", problem: `The stack could not be built: ${run.buildError}` };
  for (const promise of Object.keys(checks) as PromiseName[]) {
    for (const problem of checks[promise](run, run.stack)) return { promise, problem };
  }
  return undefined;
}
