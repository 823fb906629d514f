const ticksInDeadline = 10;

/** Calls `expire` at the deadline, unless the returned function is called first. */
type StartDeadline = (expire: () => void) => () => void;

/**
 * Deadlines counted in timer ticks. However long the event loop is blocked, that is one tick, and sockets are read
 * between ticks: a reply that is waiting to be read is never taken for a timeout.
 */
export function deadlines(timeoutMs: number): StartDeadline {
  const dueTicks = new Map<() => void, number>();
  let ticks = 0;
  let timer: ReturnType<typeof setInterval> | undefined;

  function cancel(expire: () => void): void {
    dueTicks.delete(expire);
    if (dueTicks.size > 0) return;
    clearInterval(timer);
    timer = undefined;
  }

  function tick(): void {
    ticks++;
    for (const [expire, dueTick] of dueTicks) {
      if (dueTick > ticks) return;
      cancel(expire);
      expire();
    }
  }

  return (expire) => {
    // A running timer is part of the way through its tick.
    dueTicks.set(expire, ticks + ticksInDeadline + (timer ? 1 : 0));
    timer ??= setInterval(tick, timeoutMs / ticksInDeadline);
    return () => cancel(expire);
  };
}
