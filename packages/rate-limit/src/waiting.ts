import type { Call, LimitCharge, Stored } from "@llayer/core";
import { notify, waitingLines } from "@llayer/core/kit";
import { countsTokens } from "./options.js";
import { refusal } from "./refusal.js";
import type { Answer, Reserve } from "./reserver.js";

interface WaitingRoom {
  /** Resolves with a grant, at once if it can, or throws the refusal. */
  admit(charges: readonly LimitCharge[], call: Call | undefined): Stored<Answer>;
  /** Says that a call's tokens have been settled, so that those who wait for them ask again. */
  settled(charges: readonly LimitCharge[]): void;
}

// Tokens that another process gives back wake no one here.
const tokenPollMs = 1_000;

export function waitingRoom(reserve: Reserve, maxWaitMs: number, maxQueue: number): WaitingRoom {
  const { enter, isBusy, wake } = waitingLines(maxQueue);
  // By token counter, this process's running calls. Most of what they have reserved usually comes back.
  const running = new Map<string, number>();

  function count(charges: readonly LimitCharge[], change: number): void {
    if (maxWaitMs === 0) return;
    for (const { key } of charges.filter(countsTokens)) {
      const sum = (running.get(key) ?? 0) + change;
      if (sum > 0) running.set(key, sum);
      else running.delete(key);
    }
  }

  async function wait(charges: readonly LimitCharge[], call: Call | undefined, first?: Answer): Promise<Answer> {
    const waiter = enter();
    const startedAt = Date.now();
    try {
      for (let known = first; ; known = undefined) {
        call?.signal?.throwIfAborted();
        const ahead = known ? undefined : waiter.ahead(charges);
        const answer = ahead ? undefined : (known ?? (await reserve(charges, call)));
        const verdict = answer?.verdict;
        const now = Date.now();
        if (answer && verdict?.granted) {
          count(charges, 1);
          notify(call?.onNote, { layer: "rateLimit", type: "waited", waitMs: now - startedAt });
          return answer;
        }
        const refused = verdict?.granted === false ? verdict : undefined;
        const retryAfterMs = refused?.retryAfterMs ?? Math.max(1, (ahead?.readyAt ?? 0) - now);
        const key = (refused ?? ahead)?.key;
        const charge = charges.find((candidate) => candidate.key === key);
        const leftMs = startedAt + maxWaitMs - now;
        if (!charge) throw refusal("max-keys", undefined, retryAfterMs, call);
        const maySettle = leftMs > 0 && running.has(charge.key);
        if (retryAfterMs > leftMs && !maySettle) throw refusal("limit", charge, retryAfterMs, call);
        if (!waiter.join(charge.key, retryAfterMs > leftMs ? now : now + retryAfterMs))
          throw refusal("queue-full", charge, retryAfterMs, call);
        const ownMs = countsTokens(charge) ? Math.min(retryAfterMs, tokenPollMs) : retryAfterMs;
        await waiter.nap(ahead ? leftMs : Math.min(leftMs, ownMs), call?.signal);
      }
    } finally {
      waiter.leave();
    }
  }

  return {
    admit(charges, call) {
      if (isBusy(charges)) return wait(charges, call);
      const answered = (answer: Answer): Stored<Answer> => {
        if (!answer.verdict.granted) return wait(charges, call, answer);
        count(charges, 1);
        return answer;
      };
      const asked = reserve(charges, call);
      return "then" in asked ? asked.then(answered) : answered(asked);
    },
    settled(charges) {
      count(charges, -1);
      wake(charges);
    },
  };
}
