import { type ChatRequest, type Complete, classify } from "@llayer/core";
import { admitExtraRequest, notify, watchCall } from "@llayer/core/kit";

const namesTheLimit = /max(imum)?[ _]?(completion|output|new)?[ _]?tokens/i;
const saysTooLarge =
  /too (large|high|big)|exceed|less than or equal|at most|maximum (allowed|value)|supported range|<=/i;

/**
 * For a request to which the budget has added `maxTokens`. A provider that refuses that limit as more than the model or
 * its window holds has shown that the reservation covers any reply, so it is asked again with `original`.
 */
export function orWithoutLimit(next: Complete, original: ChatRequest): Complete {
  return async (request, call) => {
    let hasBegun = false;
    const watch = watchCall(call, () => {
      hasBegun = true;
    });
    try {
      return await next(request, watch.call);
    } catch (error) {
      if (hasBegun || watch.callerFailed() || !isTooLarge(error)) throw error;
      notify(call?.onNote, { layer: "budget", type: "max-tokens-refused", maxTokens: request.maxTokens });
      await admitExtraRequest(call);
      return next(original, call);
    }
  };
}

function isTooLarge(error: unknown): boolean {
  const { kind } = classify(error);
  if (kind === "context-length") return true;
  const message = error instanceof Error ? error.message : "";
  return kind === "bad-request" && namesTheLimit.test(message) && saysTooLarge.test(message);
}
