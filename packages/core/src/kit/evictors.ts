import type { Call } from "../call.js";

/** The cache entries behind one reply. */
interface Evictors {
  /** For the call that goes down. The layers above are told too. */
  readonly onCached: (evict: () => Promise<void>) => void;
  /** Never rejects: a cache that cannot evict must not change the call's outcome. */
  readonly evictAll: () => Promise<unknown>;
}

/**
 * For layers that may reject a reply, which must then not stay cached.
 *
 * @example
 * const { onCached, evictAll } = collectEvictors(call);
 * const reply = await next(request, { ...call, onCached });
 * if (reply.text === "") await abortable(evictAll(), call?.signal);
 */
export function collectEvictors(call: Call | undefined): Evictors {
  const evictors: (() => Promise<void>)[] = [];
  return {
    onCached(evict) {
      evictors.push(evict);
      call?.onCached?.(evict);
    },
    evictAll: () => Promise.allSettled(evictors.map(async (evict) => evict())),
  };
}
