import { AsyncLocalStorage } from "node:async_hooks";
import process from "node:process";
import { setTimeout as waitInRealTime } from "node:timers/promises";
import type { Random } from "./random.js";

/** On whose behalf code runs. It follows promises and timers, so nothing beneath the layers has to trust `metadata`. */
export interface Actor {
  readonly process: number;
  /** How far this process's wall clock is ahead. */
  readonly skewMs: number;
  /** The number of the planned call. */
  readonly call?: number;
}

/** Virtual time, which jumps to the next timer whenever all code is waiting. */
export interface Clock {
  /** Milliseconds since the run began. */
  now(): number;
  actor(): Actor;
  actAs<T>(actor: Actor, work: () => T): T;
  /** Fires timers until `isDone`. False if none is left to fire, or they go on without end. */
  runUntil(isDone: () => boolean): Promise<boolean>;
  /** The delays of the timers that are still set. */
  pendingDelays(): number[];
  /** Gives the real time and randomness back. */
  uninstall(): void;
}

interface Timer {
  dueAt: number;
  readonly delayMs: number;
  readonly repeats: boolean;
  readonly actor: Actor;
  readonly fire: () => void;
}

export const nobody: Actor = { process: -1, skewMs: 0 };

// Early in a day and a month, so that no calendar period ends during a run, however the clocks differ.
const epoch = Date.UTC(2030, 0, 10, 2);
const maxFirings = 20_000;
// A lease that is renewed for ever must not keep a stuck run going.
const horizonMs = 6 * 3_600_000;
// After this long with nothing but renewals, a call is taken to wait on something else.
const quietMs = 600_000;
const pollMs = 5;
const actors = new AsyncLocalStorage<Actor>();

/** Following them slows every promise in the process. Starting and stopping is dearer still, so a search stops once. */
export function stopFollowingActors(): void {
  actors.disable();
}

/**
 * Takes over the global timers, clocks and `Math.random`. Unlike common fake timers, it gives each process a clock.
 * With no timer left, it waits up to `patienceMs` of real time, as a layer may be loading a module.
 */
export function installClock(random: Random, patienceMs: number): Clock {
  const restorers: (() => void)[] = [];
  // Latest first, so that the next is popped off the end.
  const timers: Timer[] = [];
  let now = 0;
  let firings = 0;
  let waitedMs = 0;
  let movedAt = 0;
  let offThread: Promise<unknown> | undefined;
  const actor = (): Actor => actors.getStore() ?? nobody;
  const wallTime = (): number => epoch + now + actor().skewMs;

  function replace(owner: object, name: string, value: unknown): void {
    const own = Object.getOwnPropertyDescriptor(owner, name);
    Object.defineProperty(owner, name, { value, configurable: true, writable: true });
    restorers.push(() => (own ? Object.defineProperty(owner, name, own) : Reflect.deleteProperty(owner, name)));
  }

  function schedule(timer: Timer): void {
    timer.dueAt = now + timer.delayMs;
    let at = timers.length;
    while (at > 0 && (timers[at - 1]?.dueAt ?? 0) <= timer.dueAt) at--;
    timers.splice(at, 0, timer);
  }

  function setter(repeats: boolean) {
    return (callback: (...args: unknown[]) => void, ms = 0, ...args: unknown[]): Timer => {
      const delayMs = ms >= 1 && ms < 2 ** 31 ? Math.ceil(ms) : 1;
      const fire = (): void => callback(...args);
      const timer = { dueAt: 0, delayMs, repeats, actor: actor(), fire, ref: () => timer, unref: () => timer };
      schedule(timer);
      return timer;
    };
  }

  const clearReal = globalThis.clearTimeout;
  function clear(timer: Timer | NodeJS.Timeout | undefined): void {
    if (typeof timer !== "object" || timer === null || !("fire" in timer)) {
      clearReal(timer);
      return;
    }
    const at = timers.indexOf(timer);
    if (at >= 0) timers.splice(at, 1);
  }

  // Web Crypto answers from other threads. Time stands still for it, and its answers keep their order.
  for (const method of ["digest", "importKey", "sign"] as const) {
    const real = crypto.subtle[method];
    replace(crypto.subtle, method, (...args: unknown[]) => {
      const answer = (offThread ?? Promise.resolve()).then(() => Reflect.apply(real, crypto.subtle, args));
      offThread = answer.catch(() => {});
      return answer;
    });
  }
  const virtualDate = new Proxy(Date, {
    construct: (real, args, target) => Reflect.construct(real, args.length === 0 ? [wallTime()] : args, target),
  });
  replace(Date, "now", wallTime);
  replace(globalThis, "Date", virtualDate);
  replace(performance, "now", () => now);
  replace(Math, "random", random.next);
  replace(globalThis, "setTimeout", setter(false));
  replace(globalThis, "setInterval", setter(true));
  replace(globalThis, "clearTimeout", clear);
  replace(globalThis, "clearInterval", clear);

  async function quiet(): Promise<void> {
    let awaited: Promise<unknown> | undefined;
    do {
      awaited = offThread;
      await awaited;
      // A tick that is queued from a promise runs when no promise has work left.
      await new Promise((resolve) => process.nextTick(resolve));
    } while (offThread !== awaited);
  }

  return {
    now: () => now,
    actor,
    actAs: (who, work) => actors.run(who, work),
    async runUntil(isDone) {
      for (await quiet(); !isDone(); await quiet()) {
        const isStuck = timers.length === 0 || (now - movedAt > quietMs && timers.every(({ repeats }) => repeats));
        if (isStuck && waitedMs < patienceMs) {
          const began = process.uptime();
          await waitInRealTime(pollMs);
          waitedMs += (process.uptime() - began) * 1_000;
          continue;
        }
        const timer = firings++ < maxFirings && timers.pop();
        if (!timer || timer.dueAt > horizonMs) return false;
        now = timer.dueAt;
        if (timer.repeats) schedule(timer);
        else movedAt = now;
        actors.run(timer.actor, timer.fire);
      }
      return true;
    },
    pendingDelays: () => timers.map(({ delayMs }) => delayMs),
    uninstall() {
      for (const restore of restorers.reverse()) restore();
    },
  };
}
