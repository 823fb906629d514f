import type { Usage } from "@llayer/core";
import { asNumber, asRecord } from "@llayer/stream-normalizer";

/** `reasoningIsApart`: the host leaves reasoning out of `completion_tokens`. */
export function readUsage(usage: Readonly<Record<string, unknown>>, reasoningIsApart: boolean): Usage | undefined {
  const prompt = asNumber(usage.prompt_tokens);
  if (prompt === undefined) return undefined;
  const details = asRecord(usage.prompt_tokens_details);
  const cached = [details.cached_tokens, usage.prompt_cache_hit_tokens, usage.num_cached_tokens, usage.cached_tokens];
  const cacheReadTokens = Math.max(...cached.map((count) => asNumber(count) ?? 0));
  // A part cannot exceed its whole, so such a host has counted the two apart.
  const inputTokens = cacheReadTokens > prompt ? prompt + cacheReadTokens : prompt;

  const reasoning = asNumber(asRecord(usage.completion_tokens_details).reasoning_tokens) ?? 0;
  const stated = (asNumber(usage.completion_tokens) ?? 0) + (reasoningIsApart ? reasoning : 0);
  // Some hosts bill thinking that shows only in the total.
  const outputTokens = Math.max(stated, (asNumber(usage.total_tokens) ?? 0) - inputTokens);
  return {
    inputTokens,
    cacheReadTokens,
    cacheWriteTokens: asNumber(details.cache_write_tokens),
    outputTokens,
    reasoningTokens: Math.min(reasoning || outputTokens - stated, outputTokens),
  };
}
