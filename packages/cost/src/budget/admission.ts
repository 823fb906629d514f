import type { BudgetBalance, BudgetCounter, Call, Stored } from "@llayer/core";
import { abortable, notify, waitingLines } from "@llayer/core/kit";
import type { Denial, Grant, Hold, Ledger } from "./ledger.js";
import type { Plan } from "./plan.js";
import type { Quote } from "./quote.js";
import { heldByOthers, noRoom } from "./refusal.js";

/** Resolves with a call's reservation, at once or after running calls have settled, or throws its refusal. */
type Admit = (plan: Plan, quote: Quote, call: Call | undefined) => Stored<Grant>;

// Money that another process gives back wakes no one here.
const pollMs = 200;
const maxWaiting = 10_000;
// The wait hint until a call has ended, and so shown how long calls take.
const unknownCallMs = 60_000;
const shortestHintMs = 1_000;

export function admission(ledger: Ledger, maxWaitMs = 0): Admit {
  const lines = waitingLines(maxWaiting);
  let usualCallMs: number | undefined;

  /** Low priorities have less room, so they wait apart and hold up no one else. */
  function linesOf({ counters, isLow }: Plan): readonly { key: string }[] {
    return isLow ? counters.map(({ key }) => ({ key: `low:${key}` })) : counters;
  }

  function watched(grant: Grant, plan: Plan): Grant {
    const startedAt = Date.now();
    const wake = (): void => {
      for (const isLow of [false, true]) lines.wake(linesOf({ ...plan, isLow }));
    };
    return {
      amount: grant.amount,
      settle(amount, onSettled) {
        const tookMs = Date.now() - startedAt;
        usualCallMs = usualCallMs === undefined ? tookMs : 0.9 * usualCallMs + 0.1 * tookMs;
        grant.settle(amount, (spent, added) => {
          wake();
          onSettled(spent, added);
        });
      },
    };
  }

  async function wait(plan: Plan, quote: Quote, call: Call | undefined, first?: Denial): Promise<Grant> {
    const { counters } = plan;
    const own = linesOf(plan);
    const waiter = lines.enter();
    const startedAt = Date.now();
    const lineOf = (denial?: Denial): string | undefined =>
      own[counters.findIndex(({ key }) => key === denial?.key)]?.key;
    const firstLine = lineOf(first);
    if (maxWaitMs > 0 && firstLine !== undefined) waiter.join(firstLine);
    let hasWaited = false;
    try {
      for (let isLastTry = maxWaitMs === 0; ; ) {
        call?.signal?.throwIfAborted();
        const ahead = isLastTry || quote.minAmount > roomOf(counters, []) ? undefined : waiter.ahead(own);
        let line = ahead?.key;
        if (!ahead) {
          const balances = await abortable(ledger.readOrNothing(counters), call?.signal);
          const unspent = roomOf(counters, balances);
          const isHopeless = unspent < quote.minAmount;
          // While it may wait, a call takes no less than it would get with nothing else running.
          const minAmount = isLastTry || isHopeless ? quote.minAmount : Math.min(quote.amount, unspent);
          const hold = await ledger.reserve({ amount: quote.amount, minAmount, counters }, call);
          if ("settle" in hold) {
            if (hasWaited) notify(call?.onNote, { layer: "budget", type: "waited", waitMs: Date.now() - startedAt });
            return watched(hold, plan);
          }
          if (isHopeless || hold.key === undefined) throw noRoom(hold, plan, quote.minAmount, call);
          if (isLastTry) {
            const hintMs = Math.max(shortestHintMs, Math.ceil(usualCallMs ?? unknownCallMs));
            throw heldByOthers({ ...hold, retryAfterMs: Math.min(hold.retryAfterMs, hintMs) }, plan, minAmount, call);
          }
          line = lineOf(hold);
        }
        const leftMs = startedAt + maxWaitMs - Date.now();
        isLastTry = leftMs <= 0 || line === undefined || !waiter.join(line);
        if (isLastTry) continue;
        hasWaited = true;
        await waiter.nap(ahead ? leftMs : Math.min(leftMs, pollMs), call?.signal);
      }
    } finally {
      waiter.leave();
    }
  }

  return (plan, quote, call) => {
    if (lines.isBusy(linesOf(plan))) return wait(plan, quote, call);
    const minAmount = maxWaitMs > 0 ? quote.amount : quote.minAmount;
    const asked = ledger.reserve({ amount: quote.amount, minAmount, counters: plan.counters }, call);
    const answered = (hold: Hold): Stored<Grant> =>
      "settle" in hold ? watched(hold, plan) : wait(plan, quote, call, hold);
    return "then" in asked ? asked.then(answered) : answered(asked);
  };
}

/** The most that a call could reserve if no other call were running. */
function roomOf(counters: readonly BudgetCounter[], balances: readonly BudgetBalance[]): number {
  return Math.min(
    ...counters.map(({ capacity = Number.POSITIVE_INFINITY }, at) => capacity - (balances[at]?.spent ?? 0)),
  );
}
