import type { Entry } from "./request.js";

/** Counts since the start, which the bound on `requests` does not touch. */
export interface SimulatorTotals {
  readonly requests: number;
  readonly completed: number;
  readonly clientLeft: number;
  readonly dropped: number;
  readonly faults: number;
  readonly inputTokens: number;
  readonly outputTokens: number;
}

export interface Ledger {
  readonly entries: Entry[];
  readonly open: Set<Entry>;
  readonly totals: { -readonly [Name in keyof SimulatorTotals]: number };
  begin(entry: Entry, bodyBytes: number): void;
  count(entry: Entry, inputTokens: number, outputTokens: number): void;
  finish(entry: Entry, isCompleted: boolean): void;
}

const maxLoggedBytes = 64 * 2 ** 20;

export function ledger(maxLogged: number): Ledger {
  const entries: Entry[] = [];
  const sizes: number[] = [];
  let loggedBytes = 0;
  const open = new Set<Entry>();
  const totals = { requests: 0, completed: 0, clientLeft: 0, dropped: 0, faults: 0, inputTokens: 0, outputTokens: 0 };
  return {
    entries,
    open,
    totals,
    begin(entry, bodyBytes) {
      totals.requests++;
      open.add(entry);
      entries.push(entry);
      sizes.push(bodyBytes);
      loggedBytes += bodyBytes;
      while (sizes.length > maxLogged || loggedBytes > maxLoggedBytes) {
        entries.shift();
        loggedBytes -= sizes.shift() ?? 0;
      }
    },
    count(entry, inputTokens, outputTokens) {
      const { usage } = entry;
      entry.usage = { inputTokens: usage.inputTokens + inputTokens, outputTokens: usage.outputTokens + outputTokens };
      totals.inputTokens += inputTokens;
      totals.outputTokens += outputTokens;
    },
    finish(entry, isCompleted) {
      if (!open.delete(entry)) return;
      if (entry.outcome === "open") entry.outcome = isCompleted ? "completed" : "client-left";
      totals[entry.outcome === "client-left" ? "clientLeft" : entry.outcome]++;
    },
  };
}
