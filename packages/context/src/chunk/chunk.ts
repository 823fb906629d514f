import { accepts, checkOptions } from "@llayer/core/kit";
import { codePointStart } from "../count/code-points.js";
import { textCounter } from "../count/index.js";
import { bestCut, firstWordStart } from "./boundaries.js";

export interface ChunkOptions {
  /** The most tokens in a chunk, overlap included. At least 4, which one character can take. */
  readonly maxTokens: number;
  /** The most tokens that a chunk repeats from the one before, up to half of `maxTokens`. Default 0. */
  readonly overlap?: number;
  /** The model to count for. Default: none, which counts in `o200k_base`. */
  readonly model?: string;
}

export interface Chunk {
  /** The source's `slice(start, end)`, untrimmed. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly tokens: number;
}

type Fits = (start: number, end: number) => boolean;

/**
 * Splits a text by tokens: before a heading where it can, else after a paragraph, a sentence, a line or a word.
 *
 * @example
 * const chunks = await chunk(manual, { maxTokens: 500, overlap: 50, model: "text-embedding-3-small" });
 */
export async function chunk(text: string, options: ChunkOptions): Promise<Chunk[]> {
  checkOptions("chunk", options, {
    maxTokens: accepts.required(accepts.integer(4)),
    overlap: accepts.integer(0),
    model: accepts.text,
  });
  const { maxTokens, overlap = 0, model } = options;
  if (overlap > maxTokens / 2) {
    throw new TypeError(`chunk: "overlap" must be at most half of "maxTokens" (${maxTokens}), but got ${overlap}.`);
  }
  if (typeof text !== "string") throw new TypeError("chunk: the text must be a string. Decode bytes first.");

  const count = await textCounter(model);
  const within =
    (limit: number): Fits =>
    (start, end) =>
      count(text.slice(start, end)) <= limit;
  const fits = within(maxTokens);
  const chunks: Chunk[] = [];
  for (let start = 0, covered = 0; covered < text.length; ) {
    const end = chunkEnd(text, start, covered, maxTokens, fits);
    if (end > covered) {
      const piece = text.slice(start, end);
      chunks.push({ text: piece, start, end, tokens: count(piece) });
    }
    // Where the overlap left no room for anything new, it is given up.
    start = overlap > 0 && end > covered ? overlapStart(text, start, end, overlap, within(overlap)) : end;
    covered = end;
  }
  return chunks;
}

function chunkEnd(text: string, start: number, covered: number, maxTokens: number, fits: Fits): number {
  const endAt = (length: number): number => codePointStart(text, covered + length);
  const limit = endAt(longest(text.length - covered, maxTokens, (length) => fits(start, endAt(length))));
  if (limit === text.length) return limit;
  const cut = covered + bestCut(text.slice(covered, limit));
  // A shorter text can take more tokens than a longer one.
  return cut === limit || fits(start, cut) ? cut : limit;
}

function overlapStart(text: string, previous: number, end: number, overlap: number, fits: Fits): number {
  const startAt = (length: number): number => codePointStart(text, end - length);
  // Two units are left behind, as the previous chunk may open with a surrogate pair and this one must start later.
  const earliest = startAt(longest(end - previous - 2, overlap, (length) => fits(startAt(length), end)));
  const word = earliest - 1 + firstWordStart(text.slice(earliest - 1, end));
  return word > earliest && fits(word, end) ? word : earliest;
}

/** Nearly the greatest length that passes, or 0. It doubles from a guess, so it never looks far past the answer. */
function longest(max: number, guess: number, passes: (length: number) => boolean): number {
  let good = 0;
  let bad = Number.POSITIVE_INFINITY;
  while (good < max && bad - good > Math.max(1, good / 16)) {
    const length = Number.isFinite(bad) ? Math.floor((good + bad) / 2) : Math.min(max, good * 2 || guess);
    if (passes(length)) good = length;
    else bad = length;
  }
  return good;
}
