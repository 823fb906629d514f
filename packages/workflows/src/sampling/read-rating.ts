// "Score", then perhaps its range, a colon or "is" amid Markdown or quotation marks, then a number and its scale.
const mention =
  /(?<![a-z])(?:score|rating)(?: \([01] ?(?:-|–|to) ?10\)| is| of)?([\s*_`"':：=]{1,8})(\d+(?:[.,]\d+)?)[*_`"']{0,3}(?:\s?(%)|\s?\(?(?:\/|out of)\s?(\d+)\)?)?/gi;
const sentenceStart = /(?:^|[\n.!?{])[\s*_`"'#>-]*(?:(?:my|the|final|overall|total) ){0,2}$/i;
const sentenceEnd = /^[ \t*_`"']*(?:$|[\r\n.!,;(}]|[-–—] )/;
const onlyMarks = /^[\s*_`"'.!}]*$/;
// As in "If the proof were whole:", which makes the next line a supposition.
const leadsOn = /[:,][ \t]*\r?\n[^\n]*$/;
const lookAround = 40;

interface Mention {
  readonly score: number;
  /** It makes a sentence of its own, as a verdict does and "it would score 10 only if" does not. */
  readonly isStated: boolean;
  /** It is a line of its own at the very end, where the judge was asked to put it. */
  readonly isLastLine: boolean;
  readonly isLabelledEnd: boolean;
}

/**
 * From 0 to 1, or `undefined` where the reply holds no rating on the scale. A rating that is too high ends the search
 * on a wrong path, so of several that may be the verdict the lowest is taken.
 */
export function readRating(reply: string): number | undefined {
  const text = /^[\s*]*\d[\d.,/ ]{0,12}[\s*]*$/.test(reply) ? `Score: ${reply.trim()}` : reply.trim();
  const mentions = Array.from(text.matchAll(mention), (match) => mentionOf(match, text));
  const last = mentions.at(-1);
  const stated = mentions.filter(({ isStated }) => isStated);
  const verdicts = last?.isLastLine ? [last] : stated.length > 0 ? stated : mentions;
  const score = verdicts.reduce((lowest, each) => Math.min(lowest, each.score), Number.POSITIVE_INFINITY);
  // A passing mention is not enough to call the problem solved.
  if (score === 1 && stated.length === 0 && !last?.isLabelledEnd) return undefined;
  return score <= 1 ? score : undefined;
}

function mentionOf(match: RegExpExecArray, text: string): Mention {
  const [whole, separator = "", value = "", percent, outOf = percent ? "100" : "10"] = match;
  const end = match.index + whole.length;
  const before = (match.index > lookAround ? "…" : "") + text.slice(Math.max(0, match.index - lookAround), match.index);
  const after = text.slice(end, end + lookAround);
  const opening = sentenceStart.exec(before)?.[0];
  const isStated = opening !== undefined && sentenceEnd.test(after);
  const isAtEnd = end + lookAround >= text.length && onlyMarks.test(after);
  return {
    score: Number(value.replace(",", ".")) / Number(outOf),
    isStated,
    isLastLine: isStated && isAtEnd && opening.includes("\n") && !leadsOn.test(before),
    isLabelledEnd: isAtEnd && /[:：=]/.test(separator),
  };
}
