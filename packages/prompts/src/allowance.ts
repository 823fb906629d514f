import { estimateTokens } from "@llayer/core";

/** Counts a text's tokens. */
export type CountTokens = (text: string) => number | Promise<number>;

/** A count that is not a number would compare as fitting, or as not fitting, with no sign of the fault. */
export function counterOf(owner: string, countTokens: CountTokens = estimateTokens): (text: string) => Promise<number> {
  return async (text) => {
    const tokens = await countTokens(text);
    if (Number.isFinite(tokens) && tokens >= 0) return tokens;
    throw new TypeError(`${owner}: "countTokens" must give a number of at least 0.`);
  };
}
