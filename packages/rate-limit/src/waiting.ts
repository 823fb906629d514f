import type { Call, LimitCharge } from "@llayer/core";
import { abortable, notify } from "@llayer/core/kit";
import { countsTokens } from "./options.js";
import { refusal } from "./refusal.js";
import type { Answer, Reserve } from "./reserver.js";

interface Waiter {
  readonly ticket: number;
  /** The key of the counter that holds it up. */
  line?: string | undefined;
  /** When that counter is expected to have room. */
  readyAt: number;
  wake?: () => void;
}

interface WaitingRoom {
  /** Whether anyone is waiting on one of these counters. */
  isBusy(charges: readonly LimitCharge[]): boolean;
  /** Resolves with a grant. `first` is the answer that the call has already had, if any. */
  wait(charges: readonly LimitCharge[], call: Call | undefined, first?: Answer): Promise<Answer>;
  /** Has the first in each counter's line ask again, because tokens were given back. */
  wake(charges: readonly LimitCharge[]): void;
}

// Tokens that another process gives back wake no one here.
const tokenPollMs = 1_000;

/** A call stands only in the line of the counter that holds it up, so it delays no one who does not need that counter. */
export function waitingRoom(reserve: Reserve, maxWaitMs: number, maxQueue: number): WaitingRoom {
  const lines = new Map<string, Waiter[]>();
  let tickets = 0;

  function leave(waiter: Waiter): void {
    if (waiter.line === undefined) return;
    const line = lines.get(waiter.line) ?? [];
    const place = line.indexOf(waiter);
    line.splice(place, 1);
    if (!line[0]) lines.delete(waiter.line);
    else if (place === 0) line[0].wake?.();
    waiter.line = undefined;
  }

  function join(waiter: Waiter, key: string): boolean {
    if (waiter.line === key) return true;
    const line = lines.get(key) ?? [];
    if (line.length >= maxQueue) return false;
    leave(waiter);
    let place = line.length;
    while ((line[place - 1]?.ticket ?? -1) > waiter.ticket) place--;
    line.splice(place, 0, waiter);
    lines.set(key, line);
    waiter.line = key;
    return true;
  }

  function aheadOf(waiter: Waiter, charges: readonly LimitCharge[]): Waiter | undefined {
    return charges.map(({ key }) => lines.get(key)?.[0]).find((first) => first && first.ticket < waiter.ticket);
  }

  async function wait(charges: readonly LimitCharge[], call: Call | undefined, first?: Answer): Promise<Answer> {
    const waiter: Waiter = { ticket: tickets++, readyAt: 0 };
    const startedAt = Date.now();
    try {
      for (let known = first; ; known = undefined) {
        call?.signal?.throwIfAborted();
        const ahead = known ? undefined : aheadOf(waiter, charges);
        const answer = ahead ? undefined : (known ?? (await reserve(charges, call)));
        const verdict = answer?.verdict;
        const now = Date.now();
        if (answer && verdict?.granted) {
          notify(call?.onNote, { layer: "rateLimit", type: "waited", waitMs: now - startedAt });
          return answer;
        }
        const refused = verdict?.granted === false ? verdict : undefined;
        const retryAfterMs = refused?.retryAfterMs ?? Math.max(1, (ahead?.readyAt ?? 0) - now);
        const key = refused ? refused.key : ahead?.line;
        const charge = charges.find((candidate) => candidate.key === key);
        const leftMs = startedAt + maxWaitMs - now;
        if (!charge) throw refusal("max-keys", undefined, retryAfterMs, call);
        if (retryAfterMs > leftMs) throw refusal("limit", charge, retryAfterMs, call);
        if (!join(waiter, charge.key)) throw refusal("queue-full", charge, retryAfterMs, call);
        waiter.readyAt = now + retryAfterMs;
        const ownMs = countsTokens(charge) ? Math.min(retryAfterMs, tokenPollMs) : retryAfterMs;
        await nap(waiter, ahead ? leftMs : ownMs, call?.signal);
      }
    } finally {
      leave(waiter);
    }
  }

  return {
    wait,
    isBusy: (charges) => lines.size > 0 && charges.some(({ key }) => lines.has(key)),
    wake(charges) {
      if (lines.size > 0) for (const { key } of charges) lines.get(key)?.[0]?.wake?.();
    },
  };
}

async function nap(waiter: Waiter, ms: number, signal: AbortSignal | undefined): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const woken = new Promise<void>((resolve) => {
    waiter.wake = resolve;
    timer = setTimeout(resolve, ms);
  });
  try {
    await abortable(woken, signal);
  } finally {
    clearTimeout(timer);
  }
}
