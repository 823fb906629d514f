import type { ChatRequest, Complete } from "@llayer/core";
import { asList, asRecord, asString, httpEndpoint, type ProviderOptions } from "@llayer/stream-normalizer";
import { openaiService } from "./service.js";
import { checkTexts, malformedReply } from "./text-inputs.js";

export interface ModerationRequest extends Pick<ChatRequest, "providerOptions"> {
  /** Default: "omni-moderation-latest". */
  readonly model?: string;
  readonly input: readonly string[];
}

export interface ModerationResult {
  readonly flagged: boolean;
  /** The categories that were flagged, such as "harassment". */
  readonly categories: readonly string[];
  /** For every category, from 0 to 1. */
  readonly scores: Readonly<Record<string, number>>;
}

export interface Moderation {
  /** One for each input, in its order. */
  readonly results: readonly ModerationResult[];
  readonly model: string;
  readonly provider: string;
}

/**
 * Asks whether texts are harmful. A reply that lacks a verdict is an error, never a pass.
 *
 * @example
 * const { results } = await openaiModeration()({ input: [comment] });
 */
export function openaiModeration(options: ProviderOptions = {}): Complete<ModerationRequest, Moderation> {
  const post = httpEndpoint(openaiService, options);
  const provider = openaiService.name;
  return async ({ model = "omni-moderation-latest", input, providerOptions }, call) => {
    call?.signal?.throwIfAborted();
    checkTexts(input);
    if (input.length === 0) return { results: [], model, provider };
    const reply = asRecord(await post({ path: "/moderations", body: { model, input }, providerOptions }, call));
    const results = asList(reply.results).map(resultOf);
    if (results.length !== input.length) {
      throw malformedReply(`the reply has ${results.length} verdicts for ${input.length} inputs`);
    }
    return { results, model: asString(reply.model) || model, provider };
  };
}

function resultOf(row: unknown): ModerationResult {
  const { flagged, categories, category_scores } = asRecord(row);
  if (typeof flagged !== "boolean") throw malformedReply("the reply has a result with no verdict");
  const verdicts = asRecord(categories);
  const scores = Object.entries(asRecord(category_scores)).filter(
    (entry): entry is [string, number] => typeof entry[1] === "number",
  );
  return {
    flagged,
    categories: Object.keys(verdicts).filter((name) => verdicts[name] === true),
    scores: Object.fromEntries(scores),
  };
}
