import type { Embed } from "@llayer/core";
import { accepts, checkOptions, cosine } from "@llayer/core/kit";
import type { Scorer } from "../run.js";
import { asText, expectedOf } from "./expected.js";

export interface SimilarityOptions {
  readonly embed: Embed;
  /** The embedding model. Default: whatever `embed` uses. */
  readonly model?: string;
  /** Given, the score is 1 at this cosine or above, and otherwise 0. Default: the score is the cosine. */
  readonly threshold?: number;
}

/**
 * How near in meaning the output is to the expected text: the cosine of their embeddings, and 0 where that is negative.
 *
 * @example
 * const scorers = { meaning: similarity({ embed, threshold: 0.85 }) };
 */
export function similarity(options: SimilarityOptions): Scorer {
  checkOptions("similarity", options, {
    embed: accepts.required(accepts.function),
    model: accepts.text,
    threshold: accepts.number(0, 1),
  });
  const { embed, model, threshold } = options;
  return async (sample, { ask }) => {
    const input = [sample.output, asText(expectedOf(sample))];
    // Providers refuse empty input, which would turn a bad answer into a scorer's error.
    if (sample.output.trim() === "") return 0;
    const [first, second] = (await ask(embed, { ...(model && { model }), input })).vectors;
    if (!first?.length || first.length !== second?.length)
      throw new TypeError('"embed" must give two vectors of one length.');
    const score = Math.min(1, Math.max(0, cosine(first, second)));
    return threshold === undefined ? score : score >= threshold;
  };
}
