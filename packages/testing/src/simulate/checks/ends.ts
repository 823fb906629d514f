import { getEventListeners } from "node:events";
import type { Run } from "../run.js";

/** Every call ends, and leaves nothing behind. */
export function* ends({ outcomes, attempts, leftovers }: Run): Iterable<string> {
  for (const { plan, endedAt, lateEvents, signal, leftAt } of outcomes) {
    if (endedAt === undefined) yield `Call ${plan.number} never ended.`;
    else if (signal.aborted && endedAt > (leftAt ?? 0)) yield `Call ${plan.number} went on after its caller hung up.`;
    if (lateEvents > 0) yield `Call ${plan.number} had events after its end.`;
    if (getEventListeners(signal, "abort").length > 0) yield `Call ${plan.number} left a listener on its signal.`;
  }
  const lastEnd = Math.max(...outcomes.map(({ endedAt = 0 }) => endedAt));
  for (const { number, endedAt = Number.POSITIVE_INFINITY } of attempts) {
    if (endedAt > lastEnd) yield `Attempt ${number} ran on after every call had ended.`;
  }
  for (const leftover of leftovers) yield `The calls left ${leftover}.`;
}
