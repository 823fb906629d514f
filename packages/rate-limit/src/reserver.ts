import { type Call, type LimitCharge, type LimitStore, type LimitVerdict, LlmError, type Stored } from "@llayer/core";
import { askStore, notify } from "@llayer/core/kit";
import { defaultMaxKeys, granted, memoryCounters } from "./memory-counters.js";
import { countsTokens, type RateLimitOptions } from "./options.js";

export interface Answer {
  readonly verdict: LimitVerdict;
  /** Replaces the reserved amounts in whichever store granted them. It never rejects. */
  settle(used: readonly LimitCharge[]): Stored<void>;
}

export type Reserve = (charges: readonly LimitCharge[], call: Call | undefined) => Stored<Answer>;

const tokenLeaseMs = 3_600_000;
// A request is given back only when its grant comes after the caller has gone.
const requestLeaseMs = 10_000;

/** Asks the store, and follows `whenStoreFails` where it cannot answer. */
export function reserver<Req>(options: RateLimitOptions<Req>): Reserve {
  const { name = "", store, maxKeys = defaultMaxKeys, whenStoreFails = "local" } = options;
  const local = memoryCounters(maxKeys);
  const uncounted: Answer = { verdict: granted, settle() {} };
  let origin: string | undefined;
  let serial = 0;

  function settleIn(source: LimitStore, id: string, charges: readonly LimitCharge[], call?: Call): Stored<void> {
    try {
      const pending = source.settleLimits(name, { id, charges });
      if (pending) return Promise.resolve(pending).catch(() => noteFailure("settle", call));
    } catch {
      noteFailure("settle", call);
    }
  }

  function noteFailure(operation: string, call: Call | undefined): void {
    notify(call?.onNote, { layer: "rateLimit", type: "store-failed", operation, policy: whenStoreFails });
  }

  function reserveLocally(charges: readonly LimitCharge[]): Answer {
    const leaseMs = charges.some(countsTokens) ? tokenLeaseMs : 0;
    const id = leaseMs > 0 ? String(serial++) : "";
    const verdict = local.reserveLimits(name, { id, leaseMs, charges }) as LimitVerdict; // memory answers at once
    return { verdict, settle: (used) => settleIn(local, id, used) };
  }

  if (!store) return reserveLocally;

  return (charges, call) => {
    origin ??= crypto.randomUUID();
    const id = `${origin}:${serial++}`;
    const settle: Answer["settle"] = (used) => settleIn(store, id, used, call);
    const release = (): Stored<void> => settle(charges.map((charge) => ({ ...charge, amount: 0 })));
    const failed = (cause: unknown): Answer => {
      noteFailure("reserve", call);
      // A request that timed out may still have been granted.
      void release();
      call?.signal?.throwIfAborted();
      if (whenStoreFails !== "refuse") return whenStoreFails === "local" ? reserveLocally(charges) : uncounted;
      throw new LlmError("throttled", 'rateLimit: the store failed, and "whenStoreFails" is "refuse".', { cause });
    };
    const leaseMs = charges.some(countsTokens) ? tokenLeaseMs : requestLeaseMs;
    const ask = (): Stored<LimitVerdict> => store.reserveLimits(name, { id, leaseMs, charges });
    return askStore<LimitVerdict, Answer>(
      { ask, answered: (verdict) => ({ verdict, settle }), failed, release },
      call?.signal,
    );
  };
}
