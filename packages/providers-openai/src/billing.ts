import type { Usage } from "@llayer/core";
import { asNumber, asRecord, asString, type ReplyWriter } from "@llayer/stream-normalizer";

type Fields = Readonly<Record<string, unknown>>;

const ticksInUsd = 1e10;

/** What hosts add to `usage` about the bill, in both APIs. `tier` is the reply's own `service_tier`. */
export function billingOf(usage: Fields, tier: unknown): Pick<Usage, "serviceTier" | "webSearches" | "billedUsd"> {
  const tools = asRecord(usage.server_tool_use ?? usage.server_tool_use_details);
  return {
    serviceTier: asString(tier) ?? asString(usage.service_tier),
    webSearches: asNumber(tools.web_search_requests) ?? asNumber(usage.num_search_queries),
    billedUsd: billedUsd(usage),
  };
}

export function keepCost(reply: ReplyWriter, usage: Fields): void {
  reply.providerData("cost", usage.cost ?? undefined);
  if (usage.is_byok === true) reply.providerData("is_byok", true);
}

function billedUsd(usage: Fields): number | undefined {
  const ticks = asNumber(usage.cost_in_usd_ticks); // xAI
  if (ticks) return ticks / ticksInUsd;
  const cost = asNumber(usage.cost) ?? asNumber(asRecord(usage.cost).total_cost); // OpenRouter; Perplexity
  if (usage.is_byok !== true) return cost;
  // With the user's own provider key, `cost` is only OpenRouter's fee. Without one, it already holds the upstream cost.
  const upstream = asNumber(asRecord(usage.cost_details).upstream_inference_cost) ?? 0;
  return upstream > 0 ? Math.max(0, cost ?? 0) + upstream : undefined;
}
