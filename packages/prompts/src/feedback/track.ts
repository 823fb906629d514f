import {
  type AnyLayer,
  type Call,
  type Complete,
  defineLayer,
  type FeedbackStore,
  type FeedbackVariant,
} from "@llayer/core";
import { abortable, isCompletion, notify, watchCall } from "@llayer/core/kit";
import { withFailureHook } from "../failure-hook.js";
import { idOf } from "../registry/release.js";
import { totals } from "./totals.js";

interface TrackOptions {
  readonly store: FeedbackStore;
  readonly name: string;
  readonly ttlMs: number;
  readonly maxVariants: number;
}

const failure = { [totals.calls]: 1, [totals.errors]: 1 };

/** The layer that counts each version's calls, and opens them for rating. */
export function tracker({ store, name, ttlMs, maxVariants }: TrackOptions): AnyLayer {
  const variants = new Set<string>();

  function variantOf(call: Call | undefined): FeedbackVariant | undefined {
    const [prompt, version] = [idOf(call?.metadata?.prompt), idOf(call?.metadata?.promptVersion)];
    if (prompt === undefined || version === undefined) return undefined;
    const key = JSON.stringify([prompt, version]);
    if (variants.size < maxVariants) variants.add(key);
    if (variants.has(key)) return { prompt, version };
    notify(call?.onNote, { layer: "feedback", type: "untracked", maxVariants });
    return undefined;
  }

  /** A store that fails loses a count, and no reply. */
  async function write(call: Call | undefined, operation: () => unknown): Promise<void> {
    try {
      await operation();
    } catch {
      notify(call?.onNote, { layer: "feedback", type: "store-failed" });
    }
  }

  function countFailure(call: Call): Promise<void> | undefined {
    const variant = variantOf(call);
    return variant && write(call, () => store.add(name, variant, failure));
  }

  function addResult(variant: FeedbackVariant, result: unknown, latencyMs: number): unknown {
    const reply = isCompletion(result) ? result : undefined;
    if (reply?.degraded) return store.add(name, variant, failure);
    if (reply?.cached) return store.add(name, variant, { [totals.calls]: 1 });
    const usd = reply?.cost;
    const price = usd !== undefined && Number.isFinite(usd) && { [totals.priced]: 1, [totals.usd]: usd };
    return store.add(name, variant, { [totals.calls]: 1, ...price }, latencyMs);
  }

  async function measure<Req, Res>(next: Complete<Req, Res>, request: Req, call: Call | undefined): Promise<Res> {
    const variant = variantOf(call);
    if (!variant) return next(request, call);
    const id = idOf(call?.metadata?.callId);
    // At the start, because a user may rate a reply that is still streaming.
    const opening = id !== undefined && write(call, () => store.open(name, { ...variant, id, ttlMs }));
    // The call ends after its writes, since a serverless host may stop the process then.
    const finish = (add: () => unknown): Promise<unknown> =>
      abortable(Promise.all([opening, write(call, add)]), call?.signal).catch(() => {});
    const watch = watchCall(call, () => {});
    const start = performance.now();
    try {
      const result = await next(request, watch.call);
      await finish(() => addResult(variant, result, performance.now() - start));
      return result;
    } catch (error) {
      await finish(() => store.add(name, variant, watch.callerFailed() ? { [totals.calls]: 1 } : failure));
      throw error;
    }
  }

  return defineLayer<AnyLayer>("feedback", (next) =>
    withFailureHook((request, call) => measure(next, request, call), countFailure),
  );
}
