import type { Usage } from "@llayer/core";
import { totalsOf } from "@llayer/core/kit";
import { asList, asNumber, asRecord, asString } from "@llayer/stream-normalizer";
import type { Fields } from "./content.js";

export function usageOf(counts: Fields): Usage {
  const stated = tokensOf(counts);
  const iterations = iterationsOf(counts, stated);
  return {
    ...(totalsOf(iterations.map((usage) => ({ usage }))).usage ?? stated),
    reasoningTokens: stated.reasoningTokens,
    serviceTier: counts.speed === "fast" ? "fast" : asString(counts.service_tier),
    webSearches: asNumber(asRecord(counts.server_tool_use).web_search_requests),
    iterations: iterations.length > 1 ? iterations : undefined,
  };
}

/** The stated totals leave out compaction, advisors and a model that declined, all of which are billed. */
function iterationsOf(counts: Fields, stated: Usage): NonNullable<Usage["iterations"]> {
  const listed = asList(counts.iterations).map(asRecord);
  const isAnswering = ({ type }: Fields): boolean => type === "message" || type === "fallback_message";
  const read = (each: Fields): Usage & { model?: string } => ({ ...tokensOf(each), model: asString(each.model) });
  const size = ({ inputTokens, outputTokens }: Usage): number => inputTokens + outputTokens;
  const answering = listed.filter(isAnswering).reduce((sum, each) => sum + size(tokensOf(each)), 0);
  // In a stream, the list can lag behind the totals.
  if (listed.length > 0 && answering >= size(stated)) return listed.map(read);
  return [...listed.filter((each) => !isAnswering(each)).map(read), stated];
}

function tokensOf(counts: Fields): Usage {
  const cacheReadTokens = asNumber(counts.cache_read_input_tokens) ?? 0;
  const cacheWriteTokens = asNumber(counts.cache_creation_input_tokens) ?? 0;
  return {
    inputTokens: (asNumber(counts.input_tokens) ?? 0) + cacheReadTokens + cacheWriteTokens,
    cacheReadTokens,
    cacheWriteTokens,
    cacheWrite1hTokens: asNumber(asRecord(counts.cache_creation).ephemeral_1h_input_tokens),
    outputTokens: asNumber(counts.output_tokens) ?? 0,
    reasoningTokens: asNumber(asRecord(counts.output_tokens_details).thinking_tokens),
  };
}
