import type { Call } from "@llayer/core";
import type { CallGroup } from "../call-group.js";
import type { PlanStep } from "./plan.js";

export interface DoneStep extends PlanStep {
  /** The agent's answer. */
  readonly text: string;
}

type Work = (step: PlanStep, needed: readonly DoneStep[], call: Call) => Promise<string>;

/** Starts each step as soon as those that it needs are done. The first failure aborts the rest. */
export async function runPlan(
  steps: readonly PlanStep[],
  group: CallGroup,
  concurrency: number,
  work: Work,
): Promise<DoneStep[]> {
  const done = new Map<string, DoneStep>();
  const doneOf = (ids: readonly string[]): DoneStep[] => [...new Set(ids)].flatMap((id) => done.get(id) ?? []);
  let wake: (() => void) | undefined;

  // A step that waits holds no place in the pool, so it delays none that could run.
  async function* ready(): AsyncGenerator<PlanStep> {
    const waiting = new Set(steps);
    while (waiting.size > 0) {
      const step = [...waiting].find(({ needs }) => needs.every((need) => done.has(need)));
      if (step) {
        waiting.delete(step);
        yield step;
      } else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  }

  await group.all(ready(), concurrency, async (step, call) => {
    done.set(step.id, { ...step, text: await work(step, doneOf(step.needs), call) });
    wake?.();
  });
  return doneOf(steps.map(({ id }) => id));
}
