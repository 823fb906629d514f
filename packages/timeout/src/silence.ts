import type { LimitName } from "./limits.js";

/** Times a stream's silences. */
export interface SilenceWatch {
  /** Output came. */
  progress(): void;
  /** Another model call began, so its first token is awaited afresh. */
  restart(): void;
  /** The clock stands still until each `pause` has had its `resume`. */
  pause(): void;
  resume(): void;
  stop(): void;
}

/** A chunk only notes the time. The one timer wakes when the limit could have passed, and sleeps again if it has not. */
export function watchSilence(
  firstTokenMs: number | undefined,
  idleMs: number | undefined,
  expire: (name: LimitName, ms: number) => void,
): SilenceWatch {
  let awaitsFirst = firstTokenMs !== undefined;
  let silentSince = performance.now();
  let pauses = 0;
  let pausedAt = 0;
  let isStopped = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function check(): void {
    clearTimeout(timer);
    timer = undefined;
    const limitMs = awaitsFirst ? firstTokenMs : idleMs;
    if (limitMs === undefined || pauses > 0 || isStopped) return;
    const leftMs = limitMs - (performance.now() - silentSince);
    if (leftMs > 0) timer = setTimeout(check, Math.ceil(leftMs));
    else expire(awaitsFirst ? "firstTokenMs" : "idleMs", limitMs);
  }

  function beginSilence(isBeforeFirst: boolean): void {
    silentSince = pausedAt = performance.now();
    if (awaitsFirst === isBeforeFirst) return;
    awaitsFirst = isBeforeFirst;
    check();
  }

  timer = setTimeout(check, firstTokenMs ?? idleMs);
  return {
    progress: () => beginSilence(false),
    restart() {
      if (!awaitsFirst && firstTokenMs !== undefined) beginSilence(true);
    },
    pause() {
      if (pauses++ === 0) pausedAt = performance.now();
    },
    resume() {
      if (--pauses > 0) return;
      silentSince += performance.now() - pausedAt;
      if (timer === undefined) check();
    },
    stop() {
      isStopped = true;
      clearTimeout(timer);
    },
  };
}
