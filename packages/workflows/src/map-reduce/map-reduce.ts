import { type ChatRequest, type Complete, type Completion, estimateTokens, LlmError } from "@llayer/core";
import { accepts, checkOptions, notify } from "@llayer/core/kit";
import { type CallGroup, inGroup } from "../call-group.js";
import { flawOf, notWhole } from "../flaws.js";
import { defaultConcurrency } from "../map/pool.js";

type Pieces = readonly (string | { readonly text: string })[];

export interface MapReduceOptions {
  /** The request for one piece of the document. */
  readonly map: (piece: string, index: number) => ChatRequest;
  /** The request that joins answers, given in the document's order. It may be given its own earlier answers. */
  readonly reduce: (answers: readonly string[]) => ChatRequest;
  /** The most tokens in a piece, and in the answers for one `reduce`. Default 4,000. */
  readonly chunkTokens?: number;
  /** Cuts the document. Default: `chunk` from `@llayer/context`, loaded on first use. */
  readonly split?: (text: string, options: { readonly maxTokens: number }) => Pieces | Promise<Pieces>;
  /** A document of more pieces is refused before any call. Default 1,000. */
  readonly maxChunks?: number;
  /** Leaves out a piece whose answer is empty, as when `map` asks for what a piece may not hold. Default: an error. */
  readonly skipEmpty?: boolean;
  /** Calls at once. Default 4. */
  readonly concurrency?: number;
}

export interface MapReduceResult extends Completion {
  readonly chunks: number;
  /** Rounds of `reduce`, the last included. */
  readonly levels: number;
  readonly calls: number;
}

/**
 * Answers over a document too long for one call: asks about each piece, then joins the answers level by level.
 *
 * @example
 * const summarize = mapReduce({
 *   map: (piece) => ({ messages: [{ role: "user", content: `Summarize:\n${piece}` }] }),
 *   reduce: (answers) => ({ messages: [{ role: "user", content: `Merge:\n${answers.join("\n\n")}` }] }),
 * })(complete);
 * const { text, cost } = await summarize(report);
 */
export function mapReduce(options: MapReduceOptions): (complete: Complete) => Complete<string, MapReduceResult> {
  checkOptions("mapReduce", options, {
    map: accepts.required(accepts.function),
    reduce: accepts.required(accepts.function),
    chunkTokens: accepts.integer(4),
    split: accepts.function,
    maxChunks: accepts.integer(1),
    skipEmpty: accepts.boolean,
    concurrency: accepts.integer(1),
  });
  const { map, reduce, chunkTokens = 4_000, split = splitByTokens, maxChunks = 1_000 } = options;
  const { concurrency = defaultConcurrency, skipEmpty = false } = options;

  async function piecesOf(document: string): Promise<string[]> {
    if (typeof document !== "string") throw new TypeError("mapReduce: the document must be a string.");
    const pieces = (await split(document, { maxTokens: chunkTokens }))
      .map((piece) => (typeof piece === "string" ? piece : piece.text))
      .filter((piece) => piece.trim() !== "");
    if (pieces.length === 0) throw new LlmError("bad-request", "mapReduce: the document is empty.");
    if (pieces.length <= maxChunks) return pieces;
    const advice = 'Raise "maxChunks" or "chunkTokens".';
    throw new LlmError(
      "bad-request",
      `mapReduce: the document has ${pieces.length} pieces, over ${maxChunks}. ${advice}`,
    );
  }

  async function run(complete: Complete, document: string, group: CallGroup): Promise<MapReduceResult> {
    const { signal, onNote } = group.call;
    signal?.throwIfAborted();
    const pieces = await piecesOf(document);
    const mapped = await group.all(pieces.entries(), concurrency, async ([index, piece], each) => {
      const reply = await group.askAside(complete, map(piece, index), each);
      if (!skipEmpty || flawOf(reply) !== "empty") return [wholeText(reply, `piece ${index + 1}`)];
      notify(onNote, { layer: "mapReduce", type: "skipped", piece: index + 1 });
      return [];
    });
    let answers = mapped.flat();
    for (let level = 1; ; level++) {
      const bundles = bundle(answers, chunkTokens);
      notify(onNote, { layer: "mapReduce", type: "reducing", level, answers: answers.length });
      if (bundles.length <= 1) {
        const last = await group.askAside(complete, reduce(answers));
        // The last reply carries its own marks to the caller, but an empty one has none.
        if (answers.length > 0 && flawOf(last) === "empty") throw notWhole("mapReduce: the last answer", "empty", last);
        return { ...(await group.answer(last)), chunks: pieces.length, levels: level, calls: group.calls };
      }
      answers = await group.all(bundles, concurrency, async (some, each) =>
        some.length === 1
          ? some.join("")
          : wholeText(await group.askAside(complete, reduce(some), each), `level ${level}`),
      );
    }
  }

  return (complete) => (document, call) => inGroup(call, (group) => run(complete, document, group));
}

async function splitByTokens(text: string, options: { readonly maxTokens: number }): Promise<Pieces> {
  const { chunk } = await import("@llayer/context");
  return chunk(text, options);
}

/** Every bundle but the last takes at least two, so each level halves the answers however long they are. */
function bundle(answers: readonly string[], maxTokens: number): string[][] {
  const bundles: string[][] = [];
  let used = 0;
  for (const answer of answers) {
    const tokens = estimateTokens(answer);
    const last = bundles.at(-1);
    if (last && (last.length < 2 || used + tokens <= maxTokens)) {
      last.push(answer);
      used += tokens;
    } else {
      bundles.push([answer]);
      used = tokens;
    }
  }
  return bundles;
}

/** A part that went missing would not show in the final answer. */
function wholeText(reply: Completion, where: string): string {
  const flaw = flawOf(reply) ?? (reply.text.trim() === "" ? "empty" : undefined);
  if (flaw) throw notWhole(`mapReduce: the answer for ${where}`, flaw, reply);
  return reply.text;
}
