import { vi } from "vitest";

/** Watches `setTimeout`. The returned function lists where the packages set the timers that are still pending. */
export function watchTimers(): () => string[] {
  const { setTimeout: set, clearTimeout: clear } = globalThis;
  const pending = new Map<unknown, Error>();
  vi.stubGlobal("setTimeout", (run: (...values: unknown[]) => void, ms?: number, ...values: unknown[]) => {
    const timer = set(() => {
      pending.delete(timer);
      run(...values);
    }, ms);
    pending.set(timer, new Error("set"));
    return timer;
  });
  vi.stubGlobal("clearTimeout", (timer: Parameters<typeof clear>[0]) => {
    pending.delete(timer);
    clear(timer);
  });
  // The frame after this file's own is the one that set the timer. Those of fetch's connection pool are not ours.
  const origins = (): string[] => [...pending.values()].map(({ stack = "" }) => stack.split("\n")[2] ?? "");
  return () => origins().filter((frame) => /packages[\\/][\w-]+[\\/]src/.test(frame));
}
