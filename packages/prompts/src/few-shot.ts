import type { Call, Message } from "@llayer/core";
import { abortable, accepts, checkOptions, cosine, isRecord } from "@llayer/core/kit";
import { type CountTokens, counterOf } from "./allowance.js";

export interface Example {
  readonly input: string;
  readonly output: string;
}

type EmbedText = (text: string, call?: Call) => Promise<readonly number[]>;

export interface FewShotOptions {
  readonly examples: readonly Example[];
  /** Given: examples are chosen by their input's similarity to the query. Default: they are taken in order. */
  readonly embed?: EmbedText;
  /** The most examples. Default: 5 with `embed`, otherwise all. */
  readonly maxExamples?: number;
  /** The most tokens of the chosen inputs and outputs. Default: no limit. */
  readonly maxTokens?: number;
  /** Default: core's `estimateTokens`. */
  readonly countTokens?: CountTokens;
}

const embeddingsAtOnce = 8;

function ranker(examples: readonly Example[], embed: EmbedText): (query: string, call?: Call) => Promise<Example[]> {
  const vectors = new Map<Example, Promise<readonly number[]>>();

  async function vectorOf(example: Example, call: Call): Promise<readonly number[]> {
    const shared = vectors.get(example);
    // Only a success is shared: another caller's abort or failure must not become this one's.
    const known =
      shared &&
      (await abortable(
        shared.catch(() => undefined),
        call.signal,
      ));
    if (known) return known;
    call.signal?.throwIfAborted();
    const pending = Promise.resolve(embed(example.input, call));
    vectors.set(example, pending);
    return pending;
  }

  return async (query, { onEvent: _onEvent, onCached: _onCached, ...call } = {}) => {
    const target = await embed(query, call);
    const scored: { example: Example; similarity: number }[] = [];
    const score = async (example: Example): Promise<(typeof scored)[number]> => ({
      example,
      similarity: cosine(target, await vectorOf(example, call)),
    });
    for (let at = 0; at < examples.length; at += embeddingsAtOnce) {
      scored.push(...(await Promise.all(examples.slice(at, at + embeddingsAtOnce).map(score))));
    }
    return scored.sort((a, b) => b.similarity - a.similarity).map(({ example }) => example);
  };
}

/**
 * Gives a function that chooses examples for a query, as user and assistant messages for a `{% messages %}` slot.
 *
 * @example
 * const examplesFor = fewShot({ examples, embed, maxTokens: 500 });
 * await triage.run(complete, { ticket, examples: await examplesFor(ticket) });
 */
export function fewShot(options: FewShotOptions): (query?: string, call?: Call) => Promise<Message[]> {
  checkOptions("fewShot", options, {
    examples: accepts.required(
      accepts.list({
        expected: 'an object whose "input" and "output" are non-empty strings',
        test: (each) => isRecord(each) && accepts.text.test(each.input) && accepts.text.test(each.output),
      }),
    ),
    embed: accepts.function,
    maxExamples: accepts.integer(0),
    maxTokens: accepts.integer(0),
    countTokens: accepts.function,
  });
  const { embed, maxTokens, maxExamples = embed ? 5 : options.examples.length } = options;
  const examples = [...options.examples];
  const count = counterOf("fewShot", options.countTokens);
  const rank = embed && ranker(examples, embed);
  const sizes = new Map<Example, number>();
  return async (query, call) => {
    call?.signal?.throwIfAborted();
    if (rank && !accepts.text.test(query)) throw new TypeError('fewShot: with "embed", give the text to match.');
    const chosen: Example[] = [];
    let room = maxTokens ?? Number.POSITIVE_INFINITY;
    for (const example of rank && query ? await rank(query, call) : examples) {
      if (chosen.length === maxExamples) break;
      const tokens = sizes.get(example) ?? (await count(example.input)) + (await count(example.output));
      sizes.set(example, tokens);
      if (tokens > room) continue;
      room -= tokens;
      chosen.push(example);
    }
    // The closest example goes last, next to the question.
    return (rank ? chosen.reverse() : chosen).flatMap(({ input, output }): Message[] => [
      { role: "user", content: input },
      { role: "assistant", content: output },
    ]);
  };
}
