import { type Call, isLlmError } from "@llayer/core";
import { spentOn, type Totals, totalsOf } from "@llayer/core/kit";

// A call that fails has no result to carry its cost, and errors must stay as they are. So each workflow, as it ends,
// tells the nearest one above what it spent, through a field of the call. Registered, for duplicate installs.
const listenerKey = Symbol.for("llayer.workflows.spend");

interface Report {
  readonly spent: Totals;
  readonly failed: boolean;
}

type ListeningCall = Call & { readonly [listenerKey]?: (report: Report) => void };

/** What one run of a workflow has spent. */
export interface Spend {
  totals(): Totals;
  add(spent: Totals): void;
  /** Makes a call and adds what it spent, whether it succeeds or fails. */
  count<Result>(call: Call | undefined, ask: (call: Call) => Result | PromiseLike<Result>): Promise<Result>;
}

export function trackSpend(): Spend {
  let totals = totalsOf([]);
  const add = (...spent: readonly Totals[]): void => {
    totals = totalsOf([totals, ...spent]);
  };
  return {
    totals: () => totals,
    add,
    async count(call, ask) {
      const beneath = listenForSpend(call);
      try {
        const result = await ask(beneath.call);
        const spent = spentOn(result);
        add(spent, ...beneath.ofFailures().filter((failed) => !isSame(failed, spent)));
        return result;
      } catch (error) {
        add(...beneath.before(error));
        throw error;
      }
    },
  };
}

/** Code that catches an error may return its `partial`, which carries the very totals that were reported. */
function isSame(reported: Totals, carried: Totals): boolean {
  return reported.usage === carried.usage && reported.cost === carried.cost;
}

/** Runs a workflow, and tells the one above what it spent. */
export async function withSpend<Result>(
  call: ListeningCall | undefined,
  run: (spend: Spend) => Promise<Result>,
): Promise<Result> {
  const spend = trackSpend();
  let failed = true;
  try {
    const result = await run(spend);
    failed = false;
    return result;
  } finally {
    call?.[listenerKey]?.({ spent: spend.totals(), failed });
  }
}

interface SpendListener {
  readonly call: Call;
  /** What workflows spent and then failed, so that no result shows it: a fallback's first target, for one. */
  ofFailures(): Totals[];
  /** All that is known to have been spent on a call that ended in this error. */
  before(error: unknown): Totals[];
}

export function listenForSpend(call: Call | undefined): SpendListener {
  const reports: Report[] = [];
  const listening: ListeningCall = { ...call, [listenerKey]: (report) => void reports.push(report) };
  return {
    call: listening,
    ofFailures: () => reports.filter(({ failed }) => failed).map(({ spent }) => spent),
    before: (error) => (reports.length > 0 ? reports.map(({ spent }) => spent) : rejectedReplies(error)),
  };
}

/** A broken stream's `partial` has no cost, and would make the total unknown, so it is left out. */
function rejectedReplies(error: unknown): Totals[] {
  if (!isLlmError(error)) return [];
  if (error.errors) return error.errors.flatMap(rejectedReplies);
  const { kind, partial } = error;
  return partial && (partial.cost !== undefined || (kind === "invalid-output" && partial.usage)) ? [partial] : [];
}
