import type { Server, ServerResponse } from "node:http";

interface Drain {
  readonly isDraining: boolean;
  /** Counts a request until its response has closed. */
  track(outgoing: ServerResponse): void;
  /** Stops intake and waits for the requests under way. After `graceMs` it calls `cutShort`, then hangs up. */
  drain(graceMs: number, cutShort: () => void): Promise<void>;
}

/** Long enough for calls that were cut short to tell their callers. */
const lastWordsMs = 1_000;

export function drainer(server: Server): Drain {
  let open = 0;
  let isDraining = false;
  let onIdle: (() => void) | undefined;

  function leave(): void {
    if (--open === 0) onIdle?.();
  }

  async function idleWithin(ms: number): Promise<void> {
    if (open === 0) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      onIdle = resolve;
      timer = setTimeout(resolve, ms);
    });
    clearTimeout(timer);
  }

  return {
    get isDraining() {
      return isDraining;
    },
    track(outgoing) {
      open++;
      outgoing.on("close", leave);
    },
    async drain(graceMs, cutShort) {
      isDraining = true;
      const closed = new Promise((resolve) => server.close(resolve));
      await idleWithin(graceMs);
      cutShort();
      await idleWithin(lastWordsMs);
      server.closeAllConnections();
      await closed;
    },
  };
}
