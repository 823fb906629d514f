import type { Call, LimitCharge } from "@llayer/core";
import { notify, type WaitingLines, waitingLines } from "@llayer/core/kit";
import { countsTokens } from "./options.js";
import { refusal } from "./refusal.js";
import type { Answer, Reserve } from "./reserver.js";

interface WaitingRoom extends Pick<WaitingLines, "isBusy" | "wake"> {
  /** Resolves with a grant. `first` is the answer that the call has already had, if any. */
  wait(charges: readonly LimitCharge[], call: Call | undefined, first?: Answer): Promise<Answer>;
}

// Tokens that another process gives back wake no one here.
const tokenPollMs = 1_000;

export function waitingRoom(reserve: Reserve, maxWaitMs: number, maxQueue: number): WaitingRoom {
  const { enter, isBusy, wake } = waitingLines(maxQueue);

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
          notify(call?.onNote, { layer: "rateLimit", type: "waited", waitMs: now - startedAt });
          return answer;
        }
        const refused = verdict?.granted === false ? verdict : undefined;
        const retryAfterMs = refused?.retryAfterMs ?? Math.max(1, (ahead?.readyAt ?? 0) - now);
        const key = (refused ?? ahead)?.key;
        const charge = charges.find((candidate) => candidate.key === key);
        const leftMs = startedAt + maxWaitMs - now;
        if (!charge) throw refusal("max-keys", undefined, retryAfterMs, call);
        if (retryAfterMs > leftMs) throw refusal("limit", charge, retryAfterMs, call);
        if (!waiter.join(charge.key, now + retryAfterMs)) throw refusal("queue-full", charge, retryAfterMs, call);
        const ownMs = countsTokens(charge) ? Math.min(retryAfterMs, tokenPollMs) : retryAfterMs;
        await waiter.nap(ahead ? leftMs : ownMs, call?.signal);
      }
    } finally {
      waiter.leave();
    }
  }

  return { wait, isBusy, wake };
}
