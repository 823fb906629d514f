import { type AnyLayer, defineLayer } from "@llayer/core";
import { accepts, checkOptions, isCompletion, notify, watchCall } from "@llayer/core/kit";
import { addReply, newStats, reportOf, type VariantReport, type VariantStats } from "./variant-stats.js";

export interface FeedbackOptions {
  /** How many of the latest calls can still be rated. Default 10,000. */
  readonly maxCalls?: number;
  /** How many versions are counted, over all prompts. Default 1,000. */
  readonly maxVariants?: number;
}

export interface Feedback {
  /** The layer that measures prompts' calls. Put it outermost. */
  readonly track: AnyLayer;
  /** Rates the call whose `metadata.callId` this is, from 0 to 1, replacing any earlier score. False: no such call. */
  record(callId: string, score: number): boolean;
  compare(name: string): VariantReport[];
}

/**
 * Measures each version of a prompt, and joins users' ratings to the calls that earned them.
 *
 * @example
 * const ratings = feedback();
 * await triage.run(ratings.track(complete), { ticket }, { metadata: { callId } });
 * ratings.record(callId, 1);
 */
export function feedback(options: FeedbackOptions = {}): Feedback {
  checkOptions("feedback", options, { maxCalls: accepts.integer(1), maxVariants: accepts.integer(1) });
  const { maxCalls = 10_000, maxVariants = 1_000 } = options;
  const variants = new Map<string, VariantStats>();
  const calls = new Map<string, { readonly stats: VariantStats; score?: number }>();

  function statsOf(name: string, version: string): VariantStats | undefined {
    const key = JSON.stringify([name, version]);
    if (!variants.has(key) && variants.size < maxVariants) variants.set(key, newStats(name, version));
    return variants.get(key);
  }

  function remember(callId: string | undefined, stats: VariantStats): void {
    if (callId === undefined || calls.get(callId)?.stats === stats) return;
    calls.set(callId, { stats });
    if (calls.size > maxCalls) calls.delete(calls.keys().next().value ?? callId);
  }

  const track = defineLayer<AnyLayer>("feedback", (next) => async (request, call) => {
    const { prompt, promptVersion, callId } = call?.metadata ?? {};
    if (prompt === undefined || promptVersion === undefined) return next(request, call);
    const stats = statsOf(prompt, promptVersion);
    if (!stats) {
      notify(call?.onNote, { layer: "feedback", type: "untracked", maxVariants });
      return next(request, call);
    }
    // At the start, because a user may rate a reply that is still streaming.
    remember(callId, stats);
    const watch = watchCall(call, () => {});
    const start = performance.now();
    try {
      const result = await next(request, watch.call);
      const reply = isCompletion(result) ? result : undefined;
      if (!reply?.cached) addReply(stats, performance.now() - start, reply?.cost);
      return result;
    } catch (error) {
      if (!call?.signal?.aborted && !watch.callerFailed()) stats.errors++;
      throw error;
    } finally {
      stats.calls++;
    }
  });

  return {
    track,
    record(callId, score) {
      checkOptions("feedback", { score }, { score: accepts.required(accepts.number(0, 1)) });
      const rated = calls.get(callId);
      if (!rated) return false;
      if (rated.score === undefined) rated.stats.rated++;
      rated.stats.scoreSum += score - (rated.score ?? 0);
      rated.score = score;
      return true;
    },
    compare: (name) => [...variants.values()].filter((stats) => stats.name === name).map(reportOf),
  };
}
