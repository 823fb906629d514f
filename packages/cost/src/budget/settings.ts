import type { ChatRequest } from "@llayer/core";

/** What a provider's own settings do to the bill. */
export interface BilledSettings {
  /** The largest output limit that they set, which wins over `maxTokens`, or 0. */
  limit: number;
  choices: number;
  serviceTier: string | undefined;
  /** How many hosted searches to reserve for. */
  webSearches: number;
  fileSearches: number;
}

const limitField = /^(max_?(completion_?|output_?|new_?)?tokens|num_predict)$/i;
const choicesField = /^(n|best_?of|candidate_?count)$/i;
const tierField = /^(service_?tier|speed)$/i;
const usesField = /^max_(uses|tool_calls)$/;
const webSearch = /^(web_search|google_?search)/i;
const fileSearch = /^file_?search/i;
const freeForm = /^(parameters|.*schema|metadata)$/i;
const usualSearches = 5;
// Provider, a list such as `tools`, a tool, and a group in it.
const deepestSetting = 4;

/** Reads every provider's options, since a layer cannot tell which provider is beneath it. */
export function billedSettings(request: ChatRequest): BilledSettings {
  const found: BilledSettings = {
    limit: 0,
    choices: request.native?.choices ?? 1,
    serviceTier: undefined,
    webSearches: 0,
    fileSearches: 0,
  };
  let uses = 0;

  function read(field: string, value: unknown, depth: number): void {
    const name = field === "type" && typeof value === "string" ? value : field;
    if (webSearch.test(name) && value) found.webSearches = 1;
    if (fileSearch.test(name) && value) found.fileSearches = 1;
    if (tierField.test(field)) noteTier(value instanceof Object && "type" in value ? value.type : value);
    const count = typeof value === "number" || typeof value === "string" ? Math.ceil(Number(value)) : Number.NaN;
    if (!Number.isFinite(count)) {
      if (typeof value !== "object" || !value || depth > deepestSetting || freeForm.test(field)) return;
      for (const [inner, each] of Object.entries(value)) read(inner, each, depth + 1);
    } else if (limitField.test(field)) found.limit = Math.max(found.limit, count);
    else if (choicesField.test(field)) found.choices = Math.max(found.choices, count);
    else if (usesField.test(field)) uses = Math.max(uses, count);
  }

  // Of two that are asked for, only a dearer one matters.
  function noteTier(tier: unknown): void {
    const name = typeof tier === "string" ? tier.toLowerCase() : undefined;
    if (name === "priority" || name === "fast") found.serviceTier = name;
  }

  if (request.providerOptions) read("", request.providerOptions, 0);
  for (const { native } of [request, ...(request.tools ?? [])]) {
    if (native) read("", [native.fields, native.settings, native.block], 0);
  }
  found.webSearches *= uses || usualSearches;
  found.fileSearches *= uses || usualSearches;
  return found;
}
