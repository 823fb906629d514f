import type { Call, Message } from "@llayer/core";
import { sha256 } from "@llayer/core/kit";
import { type Summarize, summaryMessage, trySummary } from "../summary.js";

export type Summaries = (
  dropped: readonly Message[],
  call: Call | undefined,
  shorten: (summary: string) => string,
) => Promise<string | undefined>;

const maxSummaries = 1_000;

/** Remembers summaries by tenant and content, and builds each on the longest one that it has. */
export function rememberSummaries(summarize: Summarize): Summaries {
  const remembered = new Map<string, string>();
  return async (dropped, call, shorten) => {
    let key = JSON.stringify([call?.metadata?.tenant]);
    let summary: string | undefined;
    let covered = 0;
    for (const [at, message] of dropped.entries()) {
      // Cache breakpoints move from turn to turn, and change nothing that was said.
      key = sha256(key + JSON.stringify(message, (field, value: unknown) => (field === "cache" ? undefined : value)));
      if (remembered.has(key)) [summary, covered] = [remembered.get(key), at + 1];
    }
    if (covered < dropped.length) {
      const earlier = summary ? [summaryMessage(summary)] : [];
      summary = await trySummary(summarize, [...earlier, ...dropped.slice(covered)], call);
    }
    const short = summary && shorten(summary);
    if (!short) return undefined;
    remembered.delete(key);
    remembered.set(key, short);
    const [oldest = key] = remembered.keys();
    if (remembered.size > maxSummaries) remembered.delete(oldest);
    return short;
  };
}
