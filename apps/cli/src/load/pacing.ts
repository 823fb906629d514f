import { sleep } from "@llayer/core/kit";

export interface Pacing {
  readonly calls: number;
  /** No call is due at or after this time, on the clock of `performance.now()`. */
  readonly deadline: number;
  readonly stop: AbortSignal;
  /** Makes one call, and never rejects. */
  launch(dueAt: number): Promise<void>;
}

/** Each of `concurrency` callers sends its next call when its last one ends. */
export async function closedLoop(concurrency: number, { calls, deadline, stop, launch }: Pacing): Promise<void> {
  let left = calls;
  const caller = async (): Promise<void> => {
    while (left > 0 && !stop.aborted && performance.now() < deadline) {
      left--;
      await launch(performance.now());
    }
  };
  await Promise.all(Array.from({ length: concurrency }, caller));
}

/** Sends on a timetable that no slow reply can hold up. Gives how many calls found no room in flight. */
export async function openLoop(rate: number, maxInFlight: number, pacing: Pacing): Promise<number> {
  const { calls, deadline, stop, launch } = pacing;
  const startedAt = performance.now();
  const inFlight = new Set<Promise<unknown>>();
  let dropped = 0;
  for (let index = 0; index < calls; index++) {
    const dueAt = startedAt + (index * 1_000) / rate;
    if (dueAt >= deadline) break;
    // A timer can fire early, and a call sent early would look faster than it was.
    while (!stop.aborted && performance.now() < dueAt) {
      await sleep(Math.ceil(dueAt - performance.now()), stop).catch(() => undefined);
    }
    if (stop.aborted) break;
    if (inFlight.size >= maxInFlight) {
      dropped++;
    } else {
      const call: Promise<unknown> = launch(dueAt).then(() => inFlight.delete(call));
      inFlight.add(call);
    }
  }
  await Promise.all(inFlight);
  return dropped;
}

/** Starts to watch how late this process's timers run. The function it gives ends that, with the worst delay. */
export function watchLag(): () => number {
  const everyMs = 10;
  let lastAt = performance.now();
  let worstMs = 0;
  const tick = (): void => {
    const now = performance.now();
    worstMs = Math.max(worstMs, now - lastAt - everyMs);
    lastAt = now;
  };
  const timer = setInterval(tick, everyMs);
  return () => {
    clearInterval(timer);
    tick();
    return worstMs;
  };
}
