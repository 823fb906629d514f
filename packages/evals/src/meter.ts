import type { Call, Note } from "@llayer/core";
import { isRecord, notify, spentOn, totalsOf } from "@llayer/core/kit";
import type { EvalSpend, ScoringContext } from "./run.js";

interface Meter extends ScoringContext {
  total(): EvalSpend;
  /** How long the calls stood in line for a budget's money, which is no time of the model's. */
  waitedMs(): number;
}

/** Makes calls and adds up their spend. `cost` notes are preferred, since they cover failed attempts too. */
export function createMeter({ onEvent: _interleaved, ...outer }: Call = {}): Meter {
  const spent: EvalSpend[] = [];
  let waitedMs = 0;
  return {
    waitedMs: () => waitedMs,
    signal: outer.signal,
    total: () => totalsOf(spent),
    async ask(complete, request, call) {
      let isNoted = false;
      function onNote(note: Note): void {
        if (note.type === "cost") {
          isNoted = true;
          const spend = spentOn({ usage: note.usage, cost: note.usd });
          const isFree = spend.usage?.inputTokens === 0 && spend.usage.outputTokens === 0 && note.failed === true;
          if (!isFree) spent.push(spend);
        }
        if (note.layer === "budget" && note.type === "waited") waitedMs += Number(note.waitMs);
        notify(outer.onNote, note);
      }
      const result = await complete(request, { ...outer, ...call, onNote });
      if (!isNoted && !(isRecord(result) && result.cached === true)) spent.push(spentOn(result));
      return result;
    },
  };
}
