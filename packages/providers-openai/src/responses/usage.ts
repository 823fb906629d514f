import type { Usage } from "@llayer/core";
import { asNumber, asRecord } from "@llayer/stream-normalizer";
import { billingOf } from "../billing.js";

/** `items` are the response's output items, among which the calls of hosted tools are counted. */
export function usageOf(response: Readonly<Record<string, unknown>>, items: readonly unknown[]): Usage {
  const usage = asRecord(response.usage);
  const input = asRecord(usage.input_tokens_details);
  const billing = billingOf(usage, response.service_tier);
  const calls = items.map(asRecord).filter(({ status }) => status !== "failed");
  // Opening a page, or finding text in one, comes as the same kind of item and has no fee.
  const searches = calls.filter(
    ({ type, action }) => type === "web_search_call" && (asRecord(action).type ?? "search") === "search",
  );
  const statedSearches = asNumber(asRecord(asRecord(response.tool_usage).web_search).num_requests);
  return {
    ...billing,
    inputTokens: asNumber(usage.input_tokens) ?? 0,
    cacheReadTokens: asNumber(input.cached_tokens),
    cacheWriteTokens: asNumber(input.cache_write_tokens),
    outputTokens: asNumber(usage.output_tokens) ?? 0,
    reasoningTokens: asNumber(asRecord(usage.output_tokens_details).reasoning_tokens),
    webSearches: statedSearches || billing.webSearches || searches.length,
    fileSearches: calls.filter(({ type }) => type === "file_search_call").length,
  };
}
