import { AsyncLocalStorage, createHook } from "node:async_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";

/** Runs `work`, and gives the timers that it started and that still keep the process alive. */
export async function timersLeftBy(work: () => Promise<void>): Promise<NodeJS.Timeout[]> {
  // Hooks rather than a patched setTimeout: the timers of other tests that run meanwhile are not ours to judge.
  const scope = new AsyncLocalStorage<true>();
  const timers = new Map<number, NodeJS.Timeout>();
  const hook = createHook({
    init(id, type, _trigger, resource) {
      if (type === "Timeout" && scope.getStore()) timers.set(id, resource as NodeJS.Timeout); // as `type` says
    },
    destroy: (id) => void timers.delete(id),
  }).enable();
  const alive = (): NodeJS.Timeout[] => [...timers.values()].filter((timer) => timer.hasRef());
  try {
    await scope.run(true, work);
    // Node reports a cleared timer a turn later.
    await nextTurn();
    await nextTurn();
    return alive();
  } finally {
    for (const timer of alive()) timer.unref(); // a leak must not hang the test run too
    hook.disable();
    scope.disable();
  }
}
