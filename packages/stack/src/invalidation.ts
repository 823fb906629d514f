import type { CacheLayer, CacheSelector, SemanticCacheLayer } from "@llayer/cache";
import { type Call, type ChatRequest, isLlmError, type Layer, LlmError } from "@llayer/core";
import { isChatRequest } from "@llayer/core/kit";
import { wrapIn } from "./targets.js";

/**
 * Lets `cache.invalidate` take a request as it was given to the stack. The caches know it as it reached them, so it is
 * sent through the `rewriters` above them first.
 */
export function invalidateThrough(
  rewriters: readonly (Layer | undefined)[],
  cache: CacheLayer,
  semanticCache: SemanticCacheLayer | undefined,
): void {
  const { invalidate } = cache;
  cache.invalidate = async (selector: CacheSelector) => {
    await invalidate(selector);
    if (!("request" in selector) || !isChatRequest(selector.request)) return;
    const { tenant, metadata } = selector;
    const request = await asItArrives(rewriters, selector.request, {
      metadata: { ...metadata, ...(tenant && { tenant }) },
    });
    if (!request) return;
    // The similar answer goes first, or a call meanwhile would copy it back.
    await semanticCache?.invalidate({ request });
    if (semanticCache || request !== selector.request) await invalidate({ ...selector, request });
  };
}

/** Undefined for a request that a guard refuses, and that was therefore never cached. */
async function asItArrives(
  rewriters: readonly (Layer | undefined)[],
  request: ChatRequest,
  call: Call,
): Promise<ChatRequest | undefined> {
  let arrived: ChatRequest | undefined;
  try {
    await wrapIn(rewriters, async (rewritten) => {
      arrived = rewritten;
      throw new LlmError("disabled", "This request is only being looked up.");
    })(request, call);
  } catch (error) {
    // A block with a cause is a guard or detector that failed, so what it would have passed on is unknown.
    const isRefusal = isLlmError(error) && error.kind === "blocked" && !error.cause && error.code !== "detector-failed";
    if (!arrived && !isRefusal) throw error;
  }
  return arrived;
}
