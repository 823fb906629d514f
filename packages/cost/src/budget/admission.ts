import type { Call, Stored } from "@llayer/core";
import { abortable, notify, waitingLines } from "@llayer/core/kit";
import { bidsFor, firstBid, type Patience, unspentOf } from "./bids.js";
import type { Claim, Denial, Grant, Hold, Ledger } from "./ledger.js";
import type { Plan } from "./plan.js";
import type { Quote } from "./quote.js";
import { heldByOthers, noRoom } from "./refusal.js";

/** Resolves with a call's reservation, at once or after running calls have settled, or throws its refusal. */
type Admit = (plan: Plan, quote: Quote, call: Call | undefined) => Stored<Grant>;

// Money that another process gives back wakes no one here.
const pollMs = 200;
const maxWaiting = 10_000;
// The wait hint until a call has ended and shown how long calls take, and the longest wait that no one asked for.
const longCallMs = 60_000;
const shortestHintMs = 1_000;

export function admission(ledger: Ledger, maxWaitMs: number | undefined): Admit {
  const lines = waitingLines(maxWaiting);
  // By counter: what this layer's calls hold beyond a usual reply, less what those who wait for that money need.
  const surplus = new Map<string, number>();
  let usualCallMs: number | undefined;

  function addSurplus({ counters }: Plan, amount: number): void {
    if (amount === 0 || maxWaitMs !== undefined) return;
    for (const { key } of counters) {
      const sum = (surplus.get(key) ?? 0) + amount;
      if (sum === 0) surplus.delete(key);
      else surplus.set(key, sum);
    }
  }

  function watched(grant: Grant, plan: Plan, quote: Quote): Grant {
    const startedAt = Date.now();
    const extra = Math.max(0, grant.amount - quote.usualAmount);
    addSurplus(plan, extra);
    return {
      amount: grant.amount,
      settle(amount, onSettled) {
        const tookMs = Date.now() - startedAt;
        usualCallMs = usualCallMs === undefined ? tookMs : 0.9 * usualCallMs + 0.1 * tookMs;
        addSurplus(plan, -extra);
        grant.settle(amount, (spent, added) => {
          for (const isLow of [false, true]) lines.wake(linesOf(plan, isLow));
          onSettled(spent, added);
        });
      },
    };
  }

  async function firstGranted([bid, ...rest]: readonly Claim[], call: Call | undefined): Promise<Hold> {
    const hold = await ledger.reserve(bid as Claim, call); // there is always one
    return "settle" in hold || hold.key === undefined || rest.length === 0 ? hold : firstGranted(rest, call);
  }

  /** A grant, or a denial that is due to reservations alone. It throws where no settlement can help. */
  async function ask(plan: Plan, quote: Quote, patience: Patience, call: Call | undefined): Promise<Hold> {
    const { counters } = plan;
    const balances = await abortable(ledger.readOrNothing(counters), call?.signal);
    const hold = await firstGranted(bidsFor(quote, counters, balances, patience), call);
    if ("settle" in hold) return watched(hold, plan, quote);
    if (hold.key !== undefined && unspentOf(counters, balances) >= quote.minAmount) return hold;
    throw noRoom(hold, plan, quote.minAmount, call);
  }

  async function lastTry(plan: Plan, quote: Quote, call: Call | undefined): Promise<Grant> {
    const hold = await ask(plan, quote, "none", call);
    if ("settle" in hold) return hold;
    const hintMs = Math.min(hold.retryAfterMs, Math.max(shortestHintMs, Math.ceil(usualCallMs ?? longCallMs)));
    throw heldByOthers({ ...hold, retryAfterMs: hintMs }, plan, quote.minAmount, call);
  }

  async function wait(
    plan: Plan,
    quote: Quote,
    call: Call | undefined,
    waitMs: number,
    first?: Denial,
  ): Promise<Grant> {
    const own = linesOf(plan, plan.isLow);
    const lineOf = (denial?: Denial): string =>
      own[plan.counters.findIndex(({ key }) => key === denial?.key)]?.key ?? "";
    const waiter = lines.enter();
    const startedAt = Date.now();
    const waitedMs = (): number => Math.max(0, Date.now() - startedAt);
    let hasWaited = false;

    async function awaitTurn(): Promise<Grant> {
      if (first) waiter.join(lineOf(first));
      while (waitedMs() < waitMs) {
        call?.signal?.throwIfAborted();
        const ahead = waiter.ahead(own);
        const patience = waitedMs() < (maxWaitMs ?? 0) / 2 ? "whole" : "usual";
        const hold = ahead ? undefined : await ask(plan, quote, patience, call);
        if (hold && "settle" in hold) return hold;
        if (!waiter.join(ahead?.key ?? lineOf(hold))) break;
        hasWaited = true;
        await waiter.nap(Math.min(waitMs - waitedMs(), ahead ? waitMs : pollMs), call?.signal);
      }
      return lastTry(plan, quote, call);
    }

    const grant = await awaitTurn().finally(waiter.leave);
    if (hasWaited) notify(call?.onNote, { layer: "budget", type: "waited", waitMs: waitedMs() });
    return grant;
  }

  /** Room for long replies is the budget's own idea, so it may make another call wait, but not get it refused. */
  async function waitOnlyForSurplus(plan: Plan, quote: Quote, call: Call | undefined): Promise<Grant> {
    const hold = await ask(plan, quote, "usual", call);
    if ("settle" in hold) return hold;
    if ((surplus.get(hold.key ?? "") ?? 0) <= 0) return lastTry(plan, quote, call);
    addSurplus(plan, -quote.usualAmount);
    return wait(plan, quote, call, longCallMs, hold).finally(() => addSurplus(plan, quote.usualAmount));
  }

  function whenShort(plan: Plan, quote: Quote, call: Call | undefined, first?: Denial): Promise<Grant> {
    if (maxWaitMs === 0 || quote.minAmount > unspentOf(plan.counters, [])) return lastTry(plan, quote, call);
    return maxWaitMs === undefined ? waitOnlyForSurplus(plan, quote, call) : wait(plan, quote, call, maxWaitMs, first);
  }

  return (plan, quote, call) => {
    if (maxWaitMs && lines.isBusy(linesOf(plan, plan.isLow))) return whenShort(plan, quote, call);
    const asked = ledger.reserve(firstBid(quote, plan.counters), call);
    const answered = (hold: Hold): Stored<Grant> =>
      "settle" in hold ? watched(hold, plan, quote) : whenShort(plan, quote, call, hold);
    return "then" in asked ? asked.then(answered) : answered(asked);
  };
}

/** Low priorities have less room, so they wait apart and hold up no one else. */
function linesOf({ counters }: Plan, isLow: boolean): readonly { key: string }[] {
  return isLow ? counters.map(({ key }) => ({ key: `low:${key}` })) : counters;
}
