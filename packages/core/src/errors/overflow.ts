/** The sizes that a refusal for length states, in the provider's own tokens. */
export interface Overflow {
  /** The most that the model takes. */
  readonly limit: number;
  /** The size of the request's input. */
  readonly inputTokens?: number;
}

const count = String.raw`(\d[\d,]{0,11})`;
const patterns = (...sources: readonly string[]): RegExp[] => sources.map((source) => new RegExp(source, "i"));

const limits = patterns(
  `${count} maximum`,
  `(?:context|model|prompt|allowed)[ _](?:length|size|window|len)(?: is| of)?(?: only)? ?[:=(]? ?${count}`,
  String.raw`(?:token limit ?:|context \(|context limit: \d+ \+ \d+ >|limit of|must be <=|less than|tokens allowed \(|should be \[1,|n_ctx:) ?${count}`,
);
const inputs = patterns(
  String.raw`(?<!at least |[\d,])${count} (?:\x60inputs\x60 tokens|input tokens|in the messages|of text input|tokens from the input)`,
  String.raw`(?:too long:|resulted in|contains|token count(?: of)?|keep the first|n_keep:) \(?${count}\b(?! characters)`,
  String.raw`(?:request|input|prompt)(?: length)? \((?:length )?${count}`,
);

/** `undefined` where the message names no limit. */
export function overflowIn(message: string): Overflow | undefined {
  return overflowOf(firstCount(limits, message), firstCount(inputs, message));
}

export function overflowOf(limit: unknown, inputTokens: unknown): Overflow | undefined {
  if (typeof limit !== "number" || !(limit > 0)) return undefined;
  return typeof inputTokens === "number" && inputTokens > 0 ? { limit, inputTokens } : { limit };
}

function firstCount(among: readonly RegExp[], message: string): number | undefined {
  const digits = among.map((pattern) => pattern.exec(message)?.[1]).find(Boolean);
  return digits === undefined ? undefined : Number(digits.replaceAll(",", ""));
}
